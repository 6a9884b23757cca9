import { Encoder } from "cbor-x/index-no-eval";

// Plain CBOR (RFC 8949, typed arrays by RFC 8746): unlike JSON, it carries sample arrays and their NaN gaps.
const cbor = new Encoder({ useRecords: false, mapsAsObjects: true, copyBuffers: true });
const inPlace = new Encoder({ useRecords: false, mapsAsObjects: true });

export const encode = (value: unknown): Uint8Array<ArrayBuffer> => new Uint8Array(cbor.encode(value));

export const decode = (bytes: Uint8Array): unknown => cbor.decode(bytes);

/** Quicker for bulky data: its arrays may be views of the bytes, which must then stay as they are. */
export const decodeInPlace = (bytes: Uint8Array): unknown => inPlace.decode(bytes);
