import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { emptyLog, openDatabase } from "#main/store/database.ts";
import { tryLock } from "#main/store/lock.ts";
import { openWorkspace } from "#main/store/workspace.ts";
import { scratchDir } from "../../support/scratch.ts";

const FIRST = `CREATE TABLE shelves (id INTEGER PRIMARY KEY, name TEXT);
  CREATE TABLE books (shelf INTEGER REFERENCES shelves ON DELETE CASCADE, title TEXT)`;
const REBUILD = `CREATE TABLE new (id INTEGER PRIMARY KEY, name TEXT, room TEXT);
  INSERT INTO new SELECT id, name, 'hall' FROM shelves; DROP TABLE shelves; ALTER TABLE new RENAME TO shelves`;

function firstFormat() {
  const dir = scratchDir();
  const path = join(dir, "library.sqlite");
  openDatabase(path, [FIRST])
    .exec("INSERT INTO shelves VALUES (1, 'top'); INSERT INTO books VALUES (1, 'Radar')")
    .close();
  return { dir, path };
}

function read(path: string, sql: string) {
  const db = new Sqlite(path);
  const rows = db.prepare(sql).raw().all();
  db.close();
  return rows;
}

test("a second step keeps every row, even when it rebuilds a table that others refer to", () => {
  const { path } = firstFormat();
  openDatabase(path, [FIRST, REBUILD]).close();
  expect(read(path, "SELECT name, room, title FROM shelves JOIN books ON shelf = id")).toEqual([
    ["top", "hall", "Radar"],
  ]);
  expect(read(path, "PRAGMA user_version")).toEqual([[2]]);
});

test("a migration leaves a backup in the old format, and a new database leaves none", () => {
  const { dir, path } = firstFormat();
  expect(readdirSync(dir)).toEqual(["library.sqlite"]);
  openDatabase(path, [FIRST, REBUILD]).close();
  expect(read(`${path}.v1.backup`, "SELECT * FROM shelves")).toEqual([[1, "top"]]);
  expect(read(`${path}.v1.backup`, "PRAGMA user_version")).toEqual([[1]]);
});

test("when a step fails, the steps before it are undone too", () => {
  const { path } = firstFormat();
  expect(() => openDatabase(path, [FIRST, REBUILD, "DROP TABLE missing"])).toThrow("missing");
  expect(read(path, "SELECT * FROM shelves")).toEqual([[1, "top"]]);
  expect(read(path, "PRAGMA user_version")).toEqual([[1]]);
});

test("a newer workspace is refused, and not a byte of it changes", () => {
  const dir = scratchDir();
  openWorkspace(dir).db.exec("PRAGMA user_version = 99").close();
  const before = readFileSync(join(dir, "workspace.sqlite"));
  expect(() => openWorkspace(dir)).toThrow(/newer Chestwave.*Update/);
  expect(readFileSync(join(dir, "workspace.sqlite")).equals(before)).toBe(true);
});

test("a lock has one holder at a time, and leaves no file", () => {
  const dir = scratchDir();
  const lock = tryLock(join(dir, "a"))!;
  expect(tryLock(join(dir, "a"))).toBeNull();
  lock.release();
  tryLock(join(dir, "a"))!.release();
  expect(readdirSync(dir)).toEqual([]);
});

test("a log that a reader still needs is left for later, and emptied once the reader has gone", () => {
  const { path } = firstFormat();
  const [writer, reader] = [openDatabase(path, [FIRST]), openDatabase(path, [FIRST])];
  reader.exec("BEGIN; SELECT * FROM books");
  writer.exec("DELETE FROM books");
  expect(emptyLog(writer)).toBe(false);
  expect(writer.pragma("busy_timeout", { simple: true })).toBeGreaterThan(0);
  reader.close();
  expect(emptyLog(writer)).toBe(true);
  expect(readFileSync(`${path}-wal`)).toHaveLength(0);
  writer.close();
});
