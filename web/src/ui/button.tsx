import "./controls.css";

import { LoaderCircle, type LucideIcon } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";

import { attempt } from "./messages";

interface ButtonProps {
  children?: ComponentChildren;
  icon?: LucideIcon;
  /** The name of a button that has only an icon; otherwise a hint. */
  label?: string;
  kind?: "plain" | "primary" | "quiet" | "danger";
  disabled?: boolean;
  submits?: boolean;
  /** While its promise is pending the button is busy; a rejection is shown as a refusal. */
  onClick?: () => unknown;
}

export function Button({ children, icon, label, kind, disabled, submits, onClick }: ButtonProps) {
  const [busy, setBusy] = useState(false);
  const click = () => {
    const result = busy ? undefined : onClick?.();
    if (result instanceof Promise) {
      setBusy(true);
      void attempt(result).then(() => setBusy(false));
    }
  };
  const Icon = busy && icon ? LoaderCircle : icon;
  return (
    <button
      type={submits ? "submit" : "button"}
      class={`button ${kind ?? "plain"} ${children ? "" : "square"}`}
      aria-label={children ? undefined : label}
      aria-busy={busy}
      title={label}
      disabled={disabled}
      onClick={click}
    >
      {Icon && <Icon />}
      {children}
    </button>
  );
}
