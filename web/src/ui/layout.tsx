import "./layout.css";

import type { LucideIcon } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useEffect, useId, useLayoutEffect, useRef } from "preact/hooks";

import type { Tone } from "./theme";

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · iolab`;
  }, [title]);
}

interface PageProps {
  title: string;
  summary?: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Page({ title, summary, actions, children }: PageProps) {
  useTitle(title);
  return (
    <>
      <header class="page-header">
        <div>
          <h1>{title}</h1>
          <p class="muted">{summary}</p>
        </div>
        <div class="row">{actions}</div>
      </header>
      {children}
    </>
  );
}

interface CardProps {
  title: string;
  /** Follows the title. */
  note?: ComponentChildren;
  actions?: ComponentChildren;
  /** The content reaches the edges, as a table should. */
  flush?: boolean;
  children: ComponentChildren;
}

export function Card({ title, note, actions, flush, children }: CardProps) {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        <div class="row grow muted">{note}</div>
        <div class="row">{actions}</div>
      </header>
      <div class={flush ? "flush" : "card-body stack"}>{children}</div>
    </section>
  );
}

export function Badge(props: { tone?: Tone; dot?: boolean; children: ComponentChildren }) {
  return (
    <span class={`badge ${props.dot ? "dotted" : ""}`} data-tone={props.tone ?? "neutral"}>
      {props.children}
    </span>
  );
}

/** Says why there is nothing, and what to do about it. */
export function Empty(props: { icon: LucideIcon; title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <props.icon />
      <strong>{props.title}</strong>
      <div class="muted">{props.children}</div>
    </div>
  );
}

export type Fact = readonly [name: string, value: ComponentChildren];

/** Names and values, down the page or across it. Those without a value are left out. */
export function Facts({ facts, across }: { facts: readonly Fact[]; across?: boolean }) {
  const known = facts.filter(([, value]) => value === 0 || Boolean(value));
  return (
    <dl class={across ? "facts across" : "facts down"}>
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Modal for as long as it is rendered. Without `onClose` the user cannot close it. */
export function Dialog(props: {
  title: string;
  onClose?: () => void;
  children: ComponentChildren;
}) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    const element = dialog.current;
    element?.showModal();
    return () => {
      element?.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  const cancel = (event: Event) => {
    event.preventDefault();
    props.onClose?.();
  };
  // A browser may close it without asking.
  const reopen = () => dialog.current?.isConnected && dialog.current.showModal();
  return (
    <dialog
      ref={dialog}
      aria-labelledby={id}
      onCancel={cancel}
      onClose={props.onClose ?? reopen}
      onMouseDown={(event) => event.target === dialog.current && props.onClose?.()}
    >
      <div class="stack">
        <h2 id={id}>{props.title}</h2>
        {props.children}
      </div>
    </dialog>
  );
}
