/** Three routes on the loopback address: the page, its feed, and its commands. No request ever names a file. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import * as z from "zod";
import { InputError } from "../../input/errors.js";
import { documentOf } from "../document.js";
import type { Command, Reply } from "../protocol.js";
import type { Feed } from "./feed.js";

const ADDRESS = "127.0.0.1";
const MAX_COMMAND_BYTES = 4096;
const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

const commandSchema: z.ZodType<Command> = z.union([
  z.object({ do: z.enum(["pause", "resume", "tick", "restart"]) }),
  z.object({ do: z.literal("speed"), speed: z.number().min(0) }),
  z.object({ do: z.literal("set"), name: z.string(), value: z.string() }),
]);

export interface Site {
  readonly feed: Feed;
  /** A recording takes no commands. */
  obey?(command: Command): Reply;
}

export interface Serving {
  readonly url: string;
  close(): void;
}

export async function serve(site: Site, port: number): Promise<Serving> {
  const page = documentOf({ hasLab: true });
  const server = createServer((request, response) => {
    // A tab that goes away in the middle of a request is nobody's error.
    answer(site, page, request, response).catch(() => response.destroy());
  });
  try {
    await once(server.listen(port, ADDRESS), "listening");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "is in use" : `cannot be used (${message})`;
    throw new InputError(`port ${port} ${cause}; give another, or 0 for any that is free`, "--port");
  }
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

/**
 * A page from another site can send requests here. Under its own name, rebound to this address, it has a foreign Host;
 * under ours, a foreign Origin. The port is not compared with our own, so that an ssh tunnel may use any.
 */
function isOurs({ headers: { host = "", origin } }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(host) && (origin === undefined || origin === `http://${host}`);
}

async function answer(site: Site, page: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const head = (status: number, type: string) => response.writeHead(status, { ...HEADERS, "content-type": type });
  const reply = (status: number, body: Reply) => void head(status, "application/json").end(JSON.stringify(body));
  if (!isOurs(request)) return reply(403, { error: "The inspector answers only its own page, on 127.0.0.1." });

  const route = `${request.method === "HEAD" ? "GET" : request.method} ${request.url?.split("?")[0]}`;
  if (route === "GET /") return void head(200, "text/html; charset=utf-8").end(page);
  if (route === "GET /feed" && request.method === "GET") return site.feed.attach(head(200, "text/event-stream"));
  if (route !== "POST /command" || site.obey === undefined) return reply(404, { error: "There is nothing here." });

  if (request.headers["content-type"] !== "application/json") return reply(415, { error: "A command is JSON." });
  let body = "";
  for await (const chunk of request.setEncoding("utf8")) {
    body += chunk;
    if (body.length > MAX_COMMAND_BYTES) return reply(413, { error: "That is too long for a command." });
  }
  let command: Command;
  try {
    command = commandSchema.parse(JSON.parse(body));
  } catch {
    return reply(400, { error: "That is not a command." });
  }
  reply(200, site.obey(command));
}
