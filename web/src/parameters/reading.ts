import type { RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import type { Row } from "./menus";
import type { ParameterStore } from "./store";

const POLL_MS = 1000;

/** Gives the `data-index` of those elements of the list that are in sight. */
function useIndicesInSight(list: RefObject<HTMLElement>): () => number[] {
  const [inSight] = useState(() => new Set<Element>());
  const [indices] = useState(
    () => () => [...inSight].map((row) => Number(row.getAttribute("data-index"))),
  );
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries)
        inSight[isIntersecting ? "add" : "delete"](target);
    });
    list.current?.querySelectorAll("[data-index]").forEach((row) => observer.observe(row));
    return () => {
      observer.disconnect();
      inSight.clear();
    };
  });
  return indices;
}

/**
 * Reads what the rows show, again for each new `round`, and keeps reading those in sight that the
 * IODD calls dynamic. The result is for the element that holds the rows.
 */
export function useReading(store: ParameterStore, rows: Row[], round: string) {
  const list = useRef<HTMLDivElement>(null);
  const inSight = useIndicesInSight(list);
  const indicesOf = (some: Row[]) => [...new Set(some.map((row) => row.variable.index))];
  const readable = rows.filter((row) => row.access !== "wo" && !row.button);
  const wanted = JSON.stringify([
    indicesOf(readable),
    indicesOf(readable.filter((row) => row.variable.dynamic)),
  ]);

  useEffect(() => {
    const [all, dynamic] = JSON.parse(wanted) as [number[], number[]];
    const stop = new AbortController();
    const poll = async () => {
      const due = inSight().filter((index) => dynamic.includes(index));
      await store.readAll(due, inSight, stop.signal);
      if (!stop.signal.aborted) setTimeout(() => void poll(), POLL_MS);
    };
    void store.readAll(all, inSight, stop.signal);
    void poll();
    return () => stop.abort();
  }, [store, inSight, wanted, round]);
  return list;
}
