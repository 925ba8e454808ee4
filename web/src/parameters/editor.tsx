import "./editor.css";

import { Check } from "lucide-preact";
import { useState } from "preact/hooks";

import type { Display, Item, Value } from "../api/iodd";
import { Button } from "../ui/button";
import { unlessSent } from "../ui/edits";
import { type Choice, SelectField, TextField } from "../ui/fields";
import { explain } from "../ui/messages";
import { allowed, choicesOf, read, type Reading, show, unitOf } from "./coding";

interface EditorProps {
  item: Item;
  display: Display;
  /** What the device has now, to start from. */
  value?: Value;
  placeholder?: string;
  /** Gets the text for the gateway. A rejection is shown under the field. */
  onWrite: (text: string) => Promise<unknown>;
}

/** Checks as the user types. Nothing is written before Enter or the button; Escape reverts. */
export function ValueEditor({ item, display, value, placeholder, onWrite }: EditorProps) {
  const [draft, setDraft] = useState<string>();
  const [refusal, setRefusal] = useState<string>();
  const choices = choicesOf(item, display);
  const present = !value ? "" : choices ? String(value.raw) : show(value, item, display);
  const readingOf = (text: string): Reading =>
    choices ? { text: `raw:${text}` } : read(text, item, display);
  const reading = draft === undefined ? undefined : readingOf(draft);

  const edit = (text?: string) => {
    setDraft(text === present ? undefined : text);
    setRefusal(undefined);
  };
  const write = async () => {
    if (reading?.text === undefined) return;
    try {
      await onWrite(reading.text);
      setDraft(unlessSent(draft));
      setRefusal(undefined);
    } catch (failure) {
      setRefusal(explain(failure));
    }
  };
  const keyDown = (event: KeyboardEvent) => {
    if (event.target instanceof HTMLButtonElement || event.isComposing || !reading) return;
    if (event.key === "Enter") void write();
    else if (event.key === "Escape") edit();
    else return;
    event.preventDefault();
  };

  const field = {
    bare: true,
    label: item.name,
    value: draft ?? present,
    problem: reading?.problem ?? refusal,
  };
  const unlisted: Choice<string>[] = choices?.some(([raw]) => raw === present)
    ? []
    : [[present, present]];
  return (
    <div class={reading ? "value-editor edited" : "value-editor"} onKeyDown={keyDown}>
      {choices ? (
        <SelectField {...field} choices={[...unlisted, ...choices]} onChange={edit} />
      ) : (
        <TextField
          {...field}
          unit={unitOf(item, display)}
          placeholder={placeholder}
          mono={item.type === "OctetStringT"}
          hint={reading && allowed(item, display)}
          onInput={edit}
        />
      )}
      {reading && (
        <Button
          kind="primary"
          icon={Check}
          label={`Write ${item.name}`}
          disabled={reading.text === undefined}
          onClick={write}
        />
      )}
    </div>
  );
}
