/** A form for one function. The table gives each field its kind, limits and help. */
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";

import { Button } from "../ui/button";
import { withoutSent } from "../ui/edits";
import { type Choice, SelectField, Switch, TextField } from "../ui/fields";
import { explain, Notice } from "../ui/messages";
import { functionNamed, set, type Tester, valueNamed, type Values, type ValueSpec } from "./model";
import { coded, problemOf, textOf, words } from "./values";

/** Up to this many, the numbers that have no name are offered too. */
const FEW_NUMBERS = 8;

interface Look {
  label?: string;
  /** What leaving it empty means. */
  placeholder?: string;
  wide?: boolean;
}

function choicesOf(spec: ValueSpec, text: string, placeholder?: string): Choice<string>[] {
  const names = [...spec.choices];
  if (spec.min === "0" && Number(spec.max) < FEW_NUMBERS) {
    for (let number = names.length; number <= Number(spec.max); number++)
      names.push(String(number));
  }
  if (text && !names.includes(text)) names.push(text);
  const choices = names.map((name): Choice<string> => [
    name,
    /^\d+$/.test(name) ? `${name} (reserved)` : name,
  ]);
  return placeholder === undefined && text ? choices : [["", placeholder ?? ""], ...choices];
}

interface ControlProps extends Look {
  spec: ValueSpec;
  text: string;
  problem?: string;
  onChange: (text: string) => void;
}

function Control({
  spec,
  text,
  problem,
  onChange,
  placeholder,
  label = words(spec.name),
}: ControlProps) {
  if (spec.format === "flag")
    return <Switch label={label} on={text === "true"} onChange={(on) => onChange(String(on))} />;
  if (spec.format === "choice")
    return (
      <SelectField
        label={label}
        value={text}
        choices={choicesOf(spec, text, placeholder)}
        onChange={onChange}
      />
    );
  const mono = spec.format === "hex" || spec.format === "octets";
  return (
    <TextField
      label={label}
      value={text}
      unit={spec.unit.replace("x ", "× ")}
      mono={mono}
      placeholder={placeholder}
      problem={problem}
      onInput={onChange}
    />
  );
}

function helpOf({ help, format, limits }: ValueSpec): string {
  return ["flag", "choice", "cycleTime"].includes(format) ? help : `${help} It takes ${limits}.`;
}

export interface Draft {
  /** Only the values that have a field are sent. */
  field: (name: string, look?: Look) => ComponentChildren;
  text: (name: string) => string;
}

interface CallFormProps {
  tester: Tester;
  function: string;
  /** What is in force. With it, only changes are sent; without, all that is filled in. */
  current?: Values;
  /** What the fields start with, where there is no `current`. */
  initial?: Record<string, string>;
  /** Always sent. */
  fixed?: Values;
  action?: string;
  /** Further buttons. `values` is undefined while a field is wrong. */
  extra?: (values: Values | undefined) => ComponentChildren;
  onDone?: (values: Values) => void;
  children: (draft: Draft) => ComponentChildren;
}

export function CallForm(props: CallFormProps) {
  const { tester, function: name, current, fixed } = props;
  const [typed, setTyped] = useState<Partial<Record<string, string>>>(props.initial ?? {});
  const [focused, setFocused] = useState<ValueSpec>();
  const [refusal, setRefusal] = useState<string>();
  const values: Values = {};
  const wrong: string[] = [];

  const inForce = (spec: ValueSpec) => textOf(spec, current?.[spec.name]);
  const text = (value: string) => typed[value] ?? inForce(valueNamed(name, value));
  const field = (value: string, look: Look = {}) => {
    const spec = valueNamed(name, value);
    const now = text(value);
    const isSent = now !== inForce(spec);
    const problem = isSent ? problemOf(spec, now) : undefined;
    if (problem || (!current && spec.needed && now === "")) wrong.push(value);
    if (isSent) values[value] = coded(spec, now);
    return (
      <div
        key={value}
        class={`value ${spec.format} ${look.wide ? "wide" : ""}`}
        data-changed={current && isSent}
        onFocusIn={() => setFocused(spec)}
      >
        <Control
          {...look}
          spec={spec}
          text={now}
          problem={problem}
          onChange={(next) => setTyped({ ...typed, [value]: next })}
        />
      </div>
    );
  };
  const content = props.children({ field, text });
  const isChanged = Object.keys(values).length > 0;
  const isReady = wrong.length === 0 && (isChanged || !current);

  const send = async () => {
    const [answer] = await set(tester, name, { ...fixed, ...values });
    if (current) setTyped(withoutSent(typed));
    props.onDone?.({ ...values, ...answer });
  };
  const revert = () => {
    setTyped({});
    setRefusal(undefined);
  };
  const submit = (event: Event) => {
    event.preventDefault();
    setRefusal(undefined);
    if (isReady) send().catch((failure: unknown) => setRefusal(explain(failure)));
  };
  return (
    <form class="call-form" onSubmit={submit} onFocusOut={() => setFocused(undefined)}>
      {content}
      {refusal && <Notice tone="bad">{refusal}</Notice>}
      <footer>
        <p class="muted grow">{focused ? helpOf(focused) : functionNamed(name).help}</p>
        {current && isChanged && (
          <Button kind="quiet" onClick={revert}>
            Revert
          </Button>
        )}
        {props.extra?.(wrong.length === 0 ? values : undefined)}
        <Button submits kind="primary" disabled={!isReady}>
          {props.action ?? "Apply"}
        </Button>
      </footer>
    </form>
  );
}

/** Fields that belong together. */
export function Group({ title, children }: { title?: string; children: ComponentChildren }) {
  return (
    <div class="value-group" role={title ? "group" : undefined} aria-label={title}>
      {title && <h3>{title}</h3>}
      <div class="values">{children}</div>
    </div>
  );
}

export const COUNT_LOOK: Look = { placeholder: "1, or Forever" };

/** When a fault or an event strikes: those of the conditions that its function has. */
export function conditionFields(name: string, { field }: Draft): ComponentChildren[] {
  const looks: Record<string, Look> = {
    After: { label: "Let pass first", placeholder: "0" },
    OneIn: { label: "At random, one in", placeholder: "Not at random" },
    State: { label: "In state", placeholder: "Any" },
    At: { label: "At message", placeholder: "Any" },
    MasterCommand: { placeholder: "Any" },
    MC: { label: "MC octet", placeholder: "Any" },
    Index: { placeholder: "Any" },
    SubIndex: { label: "Subindex", placeholder: "Any" },
    Direction: { placeholder: "Any" },
  };
  const own = functionNamed(name).values.map((value) => value.name);
  return Object.entries(looks).flatMap(([value, look]) =>
    own.includes(value) ? [field(value, look)] : [],
  );
}
