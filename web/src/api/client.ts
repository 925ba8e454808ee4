/** Requests to the gateway. Whatever goes wrong is a Refusal, with a message for the user. */
import { signal } from "@preact/signals";

/** The gateway has asked for a token, or turned down the one it was given. */
export const needsToken = signal(false);

export const UNAUTHORIZED = 401;
const NO_CONTENT = 204;
const MEGABYTE = 1024 * 1024;
const MOST_MEGABYTES = 64;

export class Refusal extends Error {
  constructor(
    message: string,
    /** Of HTTP; 0 if there was no answer. */
    readonly status = 0,
  ) {
    super(message);
  }
}

export type Query = Record<string, string | number | undefined>;

export function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${encodeURIComponent(value)}`],
  );
  return pairs.length > 0 ? `${path}?${pairs.join("&")}` : path;
}

async function refusalOf(response: Response): Promise<Refusal> {
  const answer = (await response.json().catch(() => null)) as { message?: string } | null;
  const message = answer?.message ?? `The gateway answered with status ${response.status}`;
  return new Refusal(message, response.status);
}

/** A Blob is sent as it is, and any other body as JSON. */
async function send(method: string, path: string, body?: unknown): Promise<Response> {
  const isFile = body instanceof Blob;
  if (isFile && body.size > MOST_MEGABYTES * MEGABYTE) {
    throw new Refusal(`The file is larger than the ${MOST_MEGABYTES} MB that the gateway takes`);
  }
  const headers: Record<string, string> = {};
  if (body !== undefined) {
    headers["Content-Type"] = isFile ? "application/octet-stream" : "application/json";
  }
  const content = isFile || body === undefined ? body : JSON.stringify(body);
  const response = await fetch(path, { method, headers, body: content }).catch(() => {
    const cause = isFile ? "The file cannot be read, or the gateway" : "The gateway";
    throw new Refusal(`${cause} cannot be reached`);
  });
  if (response.status === UNAUTHORIZED) needsToken.value = true;
  if (!response.ok) throw await refusalOf(response);
  return response;
}

async function call<T>(method: string, path: string, body?: unknown): Promise<T> {
  const response = await send(method, path, body);
  return (response.status === NO_CONTENT ? undefined : await response.json()) as T;
}

export const api = {
  get: <T>(path: string) => call<T>("GET", path),
  post: <T = undefined>(path: string, body?: unknown) => call<T>("POST", path, body),
  put: <T = undefined>(path: string, body?: unknown) => call<T>("PUT", path, body),
  delete: (path: string) => call<undefined>("DELETE", path),
  file: async (path: string, method = "GET", body?: unknown) =>
    (await send(method, path, body)).blob(),
};
