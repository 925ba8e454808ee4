import "./messages.css";

import { signal } from "@preact/signals";
import { CircleAlert, CircleCheck, Info, TriangleAlert, X } from "lucide-preact";
import type { ComponentChildren } from "preact";

import { sentence } from "./format";
import type { Tone } from "./theme";

const ICONS = {
  neutral: Info,
  accent: Info,
  good: CircleCheck,
  warning: TriangleAlert,
  bad: CircleAlert,
};

/** A message in the place that it is about. */
export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  const Icon = ICONS[tone];
  return (
    <div class="notice" data-tone={tone} role={tone === "bad" ? "alert" : "status"}>
      <Icon />
      <div class="grow">{children}</div>
    </div>
  );
}

/** Why something failed, in plain words. */
export function explain(failure: unknown): string {
  return sentence(failure instanceof Error ? failure.message : String(failure));
}

interface Toast {
  tone: Tone;
  text: string;
}

const MOST_TOASTS = 3;
const GOOD_NEWS_MS = 3000;

const toasts = signal<Toast[]>([]);

function dismiss(toast: Toast): void {
  toasts.value = toasts.value.filter((other) => other !== toast);
}

/** Good news goes by itself; the rest stays until it is dismissed or the user moves on. */
export function announce(tone: Tone, text: string): void {
  const toast = { tone, text };
  const others = toasts.value.filter((other) => other.text !== text);
  toasts.value = [...others, toast].slice(-MOST_TOASTS);
  if (tone === "good") setTimeout(() => dismiss(toast), GOOD_NEWS_MS);
}

export function dismissRefusals(): void {
  toasts.value = toasts.value.filter((toast) => toast.tone !== "bad");
}

/** Shows why the work failed, if it does. Resolves to whether it succeeded. */
export async function attempt(work: Promise<unknown>): Promise<boolean> {
  try {
    await work;
    return true;
  } catch (failure) {
    announce("bad", explain(failure));
    return false;
  }
}

export function Toasts() {
  return (
    <div class="toasts">
      {toasts.value.map((toast) => (
        <div class="toast" key={toast.text}>
          <Notice tone={toast.tone}>{toast.text}</Notice>
          <button aria-label="Dismiss" onClick={() => dismiss(toast)}>
            <X />
          </button>
        </div>
      ))}
    </div>
  );
}
