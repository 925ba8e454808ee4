import type { ComponentChildren } from "preact";

import { Notice } from "../ui/messages";
import type { Polled } from "./model";

/** Its content once the value has come, and why if it has not, or is stale. */
export function Loaded<T>(props: { from: Polled<T>; children: (value: T) => ComponentChildren }) {
  const { value, problem } = props.from;
  return (
    <>
      {problem && <Notice tone="bad">{problem}</Notice>}
      {value !== undefined && props.children(value)}
    </>
  );
}
