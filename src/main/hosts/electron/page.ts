import { app, protocol, session, type WebContents } from "electron";
import { rendererFile } from "../renderer-files.ts";

// Where the page comes from, and all that it may not do. This follows Electron's security checklist.

const SCHEME = "app";
const BUILT_PAGE_URL = `${SCHEME}://chestwave/`;
/** Without "persist:" it is kept in memory, so that no unsaved form with a participant's code reaches the disk. */
export const PAGE_PARTITION = "page";
const ALLOWED_PERMISSIONS = new Set<string>(["clipboard-sanitized-write"]);

/** Under `npm run dev` the page comes from Vite's server, which reloads it on change. */
export const devServerUrl = (): string | undefined => (app.isPackaged ? undefined : process.env.ELECTRON_RENDERER_URL);

export const pageUrl = (): string => devServerUrl() || BUILT_PAGE_URL;

/** By scheme and host, because Node gives no origin for a scheme of our own. */
export function isOwnUrl(text: string): boolean {
  const [url, own] = [URL.parse(text), new URL(pageUrl())];
  return url?.protocol === own.protocol && url.host === own.host;
}

/** Before the app is ready. */
export function preparePage(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  app.on("web-contents-created", (_, contents) => confine(contents));
  // The spell checker downloads its dictionaries even when it is off, unless it has no language from the start.
  app.on("session-created", (created) => {
    created.setSpellCheckerLanguages([]);
    created.setSpellCheckerEnabled(false);
  });
}

/** Once the app is ready. */
export function servePage(): void {
  const page = session.fromPartition(PAGE_PARTITION);
  page.protocol.handle(SCHEME, async ({ url }) => {
    const file = isOwnUrl(url) ? await rendererFile(new URL(url).pathname) : undefined;
    return file ? new Response(file.body, { headers: file.headers }) : new Response(null, { status: 404 });
  });
  page.setPermissionRequestHandler((_, permission, answer) => answer(ALLOWED_PERMISSIONS.has(permission)));
  page.setPermissionCheckHandler((_, permission) => ALLOWED_PERMISSIONS.has(permission));
}

function confine(contents: WebContents): void {
  // A page that reloads itself navigates too, to its own address.
  contents.on("will-navigate", (event) => isOwnUrl(event.url) || event.preventDefault());
  contents.on("will-attach-webview", (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: "deny" }));
}
