import "./controls.css";

import { Search } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";

import { attempt } from "./messages";

/** Enter submits it, and a rejection is shown as a refusal. */
export function Form(props: { onSubmit: () => Promise<unknown>; children: ComponentChildren }) {
  const submit = (event: Event) => {
    event.preventDefault();
    void attempt(props.onSubmit());
  };
  return (
    <form class="stack" onSubmit={submit}>
      {props.children}
    </form>
  );
}

/** Lays fields out side by side, as many as fit. */
export function Fields({ children }: { children: ComponentChildren }) {
  return <div class="fields">{children}</div>;
}

interface FieldProps {
  label: string;
  /** The label is for screen readers only, since the surroundings say it. */
  bare?: boolean;
  hint?: string;
  /** What is wrong with the value. It takes the hint's place. */
  problem?: string;
  disabled?: boolean;
}

interface ControlAttributes {
  id: string;
  disabled?: boolean;
  "aria-invalid": boolean;
  "aria-describedby": string;
}

function Field(
  props: FieldProps & { control: (attributes: ControlAttributes) => ComponentChildren },
) {
  const id = useId();
  const note = props.problem ?? props.hint;
  return (
    <div class="field">
      <label for={id} class={props.bare ? "unseen" : undefined}>
        {props.label}
      </label>
      {props.control({
        id,
        disabled: props.disabled,
        "aria-invalid": props.problem !== undefined,
        "aria-describedby": `${id}-note`,
      })}
      <small id={`${id}-note`} class={props.problem ? "problem" : "muted"} aria-live="polite">
        {note}
      </small>
    </div>
  );
}

export interface TextFieldProps extends FieldProps {
  value: string;
  onInput: (value: string) => void;
  onEnter?: () => void;
  onEscape?: () => void;
  unit?: string;
  placeholder?: string;
  mono?: boolean;
  secret?: boolean;
}

export function TextField(props: TextFieldProps) {
  const keyDown = (event: KeyboardEvent) => {
    const handler = { Enter: props.onEnter, Escape: props.onEscape }[event.key];
    if (handler && !event.isComposing) {
      event.preventDefault();
      handler();
    }
  };
  const control = (attributes: ControlAttributes) => (
    <div class="input">
      <input
        {...attributes}
        type={props.secret ? "password" : "text"}
        class={props.mono ? "mono" : "numeric"}
        value={props.value}
        placeholder={props.placeholder}
        autocomplete="off"
        spellcheck={false}
        onInput={(event) => props.onInput(event.currentTarget.value)}
        onKeyDown={keyDown}
      />
      {props.unit && <span class="muted">{props.unit}</span>}
    </div>
  );
  return <Field {...props} control={control} />;
}

/** A value, and what it is called. */
export type Choice<T> = readonly [value: T, name: string];

interface ChoiceProps<T> {
  value: T;
  choices: readonly Choice<T>[];
  onChange: (value: T) => void;
}

export function SelectField<T extends string | number>(props: FieldProps & ChoiceProps<T>) {
  const change = (position: number) => {
    const choice = props.choices[position];
    if (choice) props.onChange(choice[0]);
  };
  const control = (attributes: ControlAttributes) => (
    <select
      {...attributes}
      class="input"
      value={props.value}
      onChange={(event) => change(event.currentTarget.selectedIndex)}
    >
      {props.choices.map(([value, name]) => (
        <option value={value}>{name}</option>
      ))}
    </select>
  );
  return <Field {...props} control={control} />;
}

/** A few choices that are all in sight. */
export function Segments<T extends string | number>(props: ChoiceProps<T> & { label: string }) {
  const group = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={props.label}>
      {props.choices.map(([value, name]) => (
        <label key={value}>
          <input
            type="radio"
            name={group}
            checked={value === props.value}
            onChange={() => props.onChange(value)}
          />
          {name}
        </label>
      ))}
    </div>
  );
}

interface SwitchProps extends Pick<FieldProps, "label" | "bare" | "disabled"> {
  on: boolean;
  /** It shows `on` until that changes. A rejection is shown as a refusal. */
  onChange: (on: boolean) => unknown;
}

export function Switch({ label, bare, disabled, on, onChange }: SwitchProps) {
  return (
    <button
      type="button"
      class="switch"
      role="switch"
      aria-checked={on}
      disabled={disabled}
      onClick={() => void attempt(Promise.resolve(onChange(!on)))}
    >
      <span class={bare ? "unseen" : undefined}>{label}</span>
    </button>
  );
}

/** The "/" key goes to the first of these on a page. */
export function SearchField(props: {
  label: string;
  value: string;
  onInput: (value: string) => void;
}) {
  return (
    <label class="input search">
      <Search />
      <input
        type="search"
        aria-label={props.label}
        placeholder={props.label}
        value={props.value}
        onInput={(event) => props.onInput(event.currentTarget.value)}
      />
    </label>
  );
}
