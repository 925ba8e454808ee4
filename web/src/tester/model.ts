/** Test devices, their function table, and calling them. */
import { signal } from "@preact/signals";
import { useEffect, useRef, useState } from "preact/hooks";

import type { PortAddress } from "../api/bench";
import { api } from "../api/client";
import { type LivePort, portAt, session } from "../api/live";
import { portTitle } from "../port/names";
import { href } from "../shell/router";
import { explain } from "../ui/messages";

export interface Tester {
  id: string;
  name: string;
  /** On a port of the bench it has these two, */
  master?: number;
  port?: number;
  /** and otherwise these. */
  connection?: number;
  device?: number;
  description?: string;
}

export interface Connection {
  id: number;
  url: string;
  lost?: string;
}

export interface Inventory {
  testers: Tester[];
  connections: Connection[];
}

export interface ValueSpec {
  name: string;
  format:
    | "number"
    | "hex"
    | "signed"
    | "flag"
    | "choice"
    | "duration"
    | "cycleTime"
    | "real"
    | "octets"
    | "text";
  write: boolean;
  needed: boolean;
  limits: string;
  min: string;
  max: string;
  unit: string;
  choices: string[];
  help: string;
}

export interface FunctionSpec {
  name: string;
  group: string;
  read: boolean;
  help: string;
  values: ValueSpec[];
}

export type Values = Partial<Record<string, string | number | boolean>>;
export type Call = { get: string; values?: Values } | { set: string; values?: Values };

export interface PanelProps {
  tester: Tester;
}

/** The page fetches it before it shows any panel. */
export const functions = signal<FunctionSpec[]>([]);

export function functionNamed(name: string): FunctionSpec {
  const found = functions.value.find((one) => one.name === name);
  if (!found) throw new Error(`The test device has no function ${name}`);
  return found;
}

export function valueNamed(functionName: string, name: string): ValueSpec {
  const found = functionNamed(functionName).values.find((one) => one.name === name);
  if (!found) throw new Error(`${functionName} has no value ${name}`);
  return found;
}

export function testerPath({ id }: Tester, rest: string): string {
  return `/api/testers/${id}${rest}`;
}

export function testerHref({ id }: { id: string }, ...rest: string[]): string {
  return href("testers", id, ...rest);
}

export function panelsHref({ master, port }: PortAddress): string {
  return testerHref({ id: `port-${master}-${port}` });
}

export function portOf({ master, port }: Tester): LivePort | undefined {
  return master && port ? portAt({ master, port }) : undefined;
}

export function testerTitle({ master, port, name, device }: Tester): string {
  if (master && port) return `Test device on ${portTitle({ master, port }).toLowerCase()}`;
  return name || `Test device ${device ?? ""}`;
}

/** Goes up with each change that this page makes, so that what it shows is read again at once. */
export const changes = signal(0);

export function changing<T>(work: Promise<T>): Promise<T> {
  return work.finally(() => changes.value++);
}

export function call(tester: Tester, calls: Call[]): Promise<Values[]> {
  return api.post<Values[]>(testerPath(tester, "/calls"), calls);
}

const lastChanges = new Map<string, Promise<unknown>>();

/** Requests may overtake each other, so a change waits for those that the user made before. */
export function inTurn<T>({ id }: Tester, change: () => Promise<T>): Promise<T> {
  const work = (lastChanges.get(id) ?? Promise.resolve()).then(change, change);
  lastChanges.set(id, work);
  return changing(work);
}

export function set(tester: Tester, name: string, values?: Values): Promise<Values[]> {
  return inTurn(tester, () => call(tester, [{ set: name, values }]));
}

export interface Polled<T> {
  value?: T;
  problem?: string;
}

/** What `load` gives: now, after each change, and `everyMs` after each answer. `key` says what it is. */
export function usePolled<T>(key: string, load: () => Promise<T>, everyMs?: number): Polled<T> {
  const [state, setState] = useState<Polled<T> & { key?: string }>({});
  const latest = useRef(load);
  latest.current = load;
  const pending = useRef(Promise.resolve());
  const version = changes.value + session.value;

  useEffect(() => {
    let wanted = true;
    let timer: number | undefined;
    const ask = async () => {
      try {
        const value = await latest.current();
        if (wanted) setState({ key, value });
      } catch (failure) {
        const problem = explain(failure);
        if (wanted)
          setState((old) => ({ key, value: old.key === key ? old.value : undefined, problem }));
      }
      if (wanted && everyMs) timer = window.setTimeout(queue, everyMs);
    };
    const queue = () => {
      pending.current = pending.current.then(() => (wanted ? ask() : undefined));
    };
    queue();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key, everyMs, version]);

  return state.key === key ? state : {};
}

const USUAL_PERIOD_MS = 500;

/** The answers to these reads, kept up to date. A name alone reads all of that function. */
export function useReads(
  tester: Tester,
  reads: (string | Call)[],
  everyMs = USUAL_PERIOD_MS,
): Polled<Values[]> {
  const calls = reads.map((read) => (typeof read === "string" ? { get: read } : read));
  return usePolled(JSON.stringify([tester.id, calls]), () => call(tester, calls), everyMs);
}
