/** The rack as /api/rack has it, kept up to date by the gateway's messages. */
import { useCallback, useMemo, useState } from "preact/hooks";

import { session, useMessages } from "../api/live";
import { useResource } from "../api/resource";
import type { Tone } from "../ui/theme";

export interface Point {
  name: string;
  output: boolean;
  min: number;
  max: number;
  /** At the controller. */
  value: number;
  /** At a simulated module. */
  terminal?: number;
  register: number;
}

export interface Setting {
  name: string;
  min: number;
  max: number;
  value: number;
}

export interface Module {
  place: number;
  revision: number;
  status: "good" | "silent" | "removed";
  name: string;
  type: string;
  serial: number;
  mac: number;
  holder: string | null;
  master: number | null;
  simulated: { plugged: boolean; blinking: boolean; wired: boolean } | null;
  channels: string[];
  points: Point[];
}

export interface Section {
  place: number | null;
  moving: boolean;
  entryEye: boolean;
  exitEye: boolean;
}

export interface Baggage {
  program: "running" | "stopped" | "none";
  sections: Section[];
  bags: { number: number; frontMm: number }[];
  takeAway: boolean;
  delivered: number;
  crashes: number;
  layout: { sectionMm: number; bagMm: number; entryEyeMm: number; exitEyeMm: number };
}

export interface Rack {
  bus: string;
  simulated: boolean;
  types: string[];
  modules: Module[];
  baggage: Baggage | null;
}

type News = Module | { place: number; revision: number; status: "unknown" };

/** Answers and messages may overtake each other, so the higher revision of a place counts. */
function merge(fetched: Module[], news: Map<number, News>): Module[] {
  const newest = new Map(news);
  for (const module of fetched) {
    if ((news.get(module.place)?.revision ?? -1) < module.revision)
      newest.set(module.place, module);
  }
  return [...newest.values()]
    .filter((module) => module.status !== "unknown")
    .sort((a, b) => a.place - b.place);
}

export function useRack(): { rack?: Rack; problem?: string } {
  const { value, problem } = useResource<Rack>("/api/rack");
  const connection = session.value;
  const [heard, setHeard] = useState({ connection, news: new Map<number, News>() });
  const take = useCallback(({ module }: { module: News }) => {
    const now = session.peek();
    setHeard((old) => ({
      connection: now,
      news: new Map(old.connection === now ? old.news : []).set(module.place, module),
    }));
  }, []);
  useMessages("module", take);
  const rack = useMemo(() => {
    const news = heard.connection === connection ? heard.news : new Map<number, News>();
    return value && { ...value, modules: merge(value.modules, news) };
  }, [value, heard, connection]);
  return { rack, problem };
}

export function pathOf(module: Module, ...rest: string[]): string {
  return ["/api/rack/modules", module.name, ...rest].join("/");
}

const TYPE_TITLES: Record<string, string> = {
  digital: "Digital",
  motor: "Motor station",
  analogue: "Analogue",
  serial: "Serial",
  ethernet: "Ethernet",
  iolink: "IO-Link master",
};

export function typeTitle(type: string): string {
  return TYPE_TITLES[type] ?? type;
}

const STATES = {
  good: ["Good", "good"],
  silent: ["Silent", "warning"],
  removed: ["Removed", "bad"],
} as const;

export function stateOf(module: Module): readonly [text: string, tone: Tone] {
  return STATES[module.status];
}

export function isBit(point: Point): boolean {
  return point.max === 1;
}
