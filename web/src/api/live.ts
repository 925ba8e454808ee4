/** The bench, kept up to date over the gateway's WebSocket, which reconnects by itself. */
import { batch, computed, type Signal, signal } from "@preact/signals";
import { useEffect } from "preact/hooks";

import { announce, attempt } from "../ui/messages";
import type { Bench, Clock, LogEntry, Port, PortAddress, ProcessData } from "./bench";
import { api } from "./client";
import { History } from "./history";

const RETRY_MS = 1000;
/** The gateway sends its clock each second, so this much silence is a dead line. */
const SILENCE_MS = 8000;
/** Numbers that change faster cannot be read. */
const DISPLAY_MS = 100;
const LOG_CAPACITY = 4096;

export interface LivePort {
  info: Signal<Port>;
  /** These two follow the port while some component has called useWatch() for it. */
  data: Signal<ProcessData | undefined>;
  history: History;
  watchers: number;
}

export const connection = signal<"connecting" | "open" | "lost">("connecting");
/** Goes up with each reconnection, after which anything may have changed. */
export const session = signal(0);
/** Undefined until the gateway has first answered. */
export const masters = signal<{ master: number; name: string; ports: LivePort[] }[]>();
export const ports = computed(() => masters.value?.flatMap((master) => master.ports) ?? []);
export const kinds = signal<string[]>([]);
export const log = signal<LogEntry[]>([]);
/** How far the simulation is behind the wall clock. */
export const lagMs = signal(0);
/** gatewayTime(), as of when process data was last published. */
export const now = signal(Date.now() / 1000);

const byAddress = new Map<string, LivePort>();
const unpublished = new Map<LivePort, ProcessData>();
let unpublishedLog: LogEntry[] = [];
const listeners = new EventTarget();
let socket: WebSocket | undefined;
let clockOffsetMs = 0;
let sentWatchList = "";

function keyOf({ master, port }: PortAddress): string {
  return `${master}/${port}`;
}

export function portAt(address: PortAddress): LivePort | undefined {
  return masters.value && byAddress.get(keyOf(address));
}

/** In seconds since 1970. */
export function gatewayTime(): number {
  return (Date.now() + clockOffsetMs) / 1000;
}

function takeClock(clock: Clock): void {
  clockOffsetMs = clock.timeMs - Date.now();
  lagMs.value = clock.lagMs;
}

function takePort(info: Port): LivePort {
  const port = byAddress.get(keyOf(info)) ?? {
    info: signal(info),
    data: signal(),
    history: new History(),
    watchers: 0,
  };
  port.info.value = info;
  return port;
}

function takeBench(bench: Bench): void {
  const all = bench.masters.map((master) => ({ ...master, ports: master.ports.map(takePort) }));
  byAddress.clear();
  for (const port of all.flatMap((master) => master.ports))
    byAddress.set(keyOf(port.info.peek()), port);
  takeClock(bench.clock);
  kinds.value = bench.kinds;
  masters.value = all;
}

/** A restarted gateway counts from 1 again, so what was there before is dropped. */
async function loadLog(): Promise<void> {
  log.value = unpublishedLog = [];
  const stored = await api.get<LogEntry[]>("/api/log");
  const lastId = stored.at(-1)?.id ?? 0;
  log.value = [...stored, ...log.value.filter((entry) => entry.id > lastId)];
}

function sendWatchList(): void {
  const watch = [...byAddress.values()]
    .filter((port) => port.watchers > 0)
    .map(({ info }) => ({ master: info.peek().master, port: info.peek().port }));
  const list = JSON.stringify({ watch });
  if (socket?.readyState === WebSocket.OPEN && list !== sentWatchList)
    socket.send((sentWatchList = list));
}

function publish(): void {
  batch(() => {
    for (const [port, data] of unpublished) port.data.value = data;
    const lastId = log.value.at(-1)?.id ?? 0;
    const fresh = unpublishedLog.filter((entry) => entry.id > lastId);
    if (fresh.length > 0) log.value = [...log.value, ...fresh].slice(-LOG_CAPACITY);
    if (connection.value === "open") now.value = gatewayTime();
  });
  unpublished.clear();
  unpublishedLog = [];
}

type Message =
  | { type: "bench"; bench: Bench }
  | { type: "port"; port: Port }
  | { type: "log"; entry: LogEntry }
  | ({ type: "data" } & ProcessData)
  | { type: "clock"; clock: Clock }
  | { type: "error"; message: string };

function take(message: Message): void {
  switch (message.type) {
    case "bench":
      if (connection.value === "lost") session.value++;
      connection.value = "open";
      takeBench(message.bench);
      sentWatchList = "";
      sendWatchList();
      void attempt(loadLog());
      break;
    case "port":
      if (byAddress.has(keyOf(message.port))) takePort(message.port);
      else void attempt(api.get<Bench>("/api/bench").then(takeBench));
      break;
    case "log":
      unpublishedLog.push(message.entry);
      break;
    case "data": {
      const port = byAddress.get(keyOf(message));
      port?.history.add(message);
      if (port) unpublished.set(port, message);
      break;
    }
    case "clock":
      takeClock(message.clock);
      break;
    case "error":
      announce("bad", message.message);
  }
}

/** A WebSocket does not tell why it was refused, so a plain request goes first. */
async function open(): Promise<void> {
  await api.get("/api/clock");
  const current = new WebSocket(new URL("/api/live", location.href.replace(/^http/, "ws")));
  socket = current;
  await new Promise((ended) => {
    let watchdog = setTimeout(ended, SILENCE_MS);
    current.onclose = ended;
    current.onmessage = ({ data }: MessageEvent<string>) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(ended, SILENCE_MS);
      const message = JSON.parse(data) as Message;
      batch(() => take(message));
      listeners.dispatchEvent(new CustomEvent(message.type, { detail: message }));
    };
  });
  current.close();
}

let retryNow: () => void = () => undefined;

/** Cuts the pause between two attempts short. */
export function reconnect(): void {
  retryNow();
}

export async function stayConnected(): Promise<never> {
  setInterval(publish, DISPLAY_MS);
  for (;;) {
    await open().catch(() => undefined);
    connection.value = "lost";
    for (const port of byAddress.values()) {
      if (port.watchers === 0) continue;
      port.history.add({ ...port.info.peek(), timeMs: now.value * 1000, in: null, out: null });
    }
    await new Promise<void>((resolve) => setTimeout((retryNow = resolve), RETRY_MS));
  }
}

function forget(port: LivePort): void {
  port.history = new History();
  port.data.value = undefined;
}

/** Has the port's process data sent while the component is there. */
export function useWatch(port: LivePort, wanted = true): void {
  useEffect(() => {
    if (!wanted) return;
    port.watchers++;
    setTimeout(sendWatchList);
    return () => {
      port.watchers--;
      // The next page may want the same port, and its history.
      setTimeout(() => {
        if (port.watchers === 0) forget(port);
        sendWatchList();
      }, RETRY_MS);
    };
  }, [port, wanted]);
}

/** Calls `listener` for each message of that type that the gateway publishes. Keep it stable. */
export function useMessages(type: string, listener: (message: never) => void): void {
  useEffect(() => {
    const forward = (event: Event) => listener((event as CustomEvent<never>).detail);
    listeners.addEventListener(type, forward);
    return () => listeners.removeEventListener(type, forward);
  }, [type, listener]);
}
