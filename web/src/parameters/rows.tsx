import { useState } from "preact/hooks";

import type { Raw, Value } from "../api/iodd";
import { Button } from "../ui/button";
import { Dialog } from "../ui/layout";
import { announce } from "../ui/messages";
import { nameOf, show, unitOf } from "./coding";
import { ValueEditor } from "./editor";
import { address, type Group, isGroup, type Row } from "./menus";
import { type ParameterStore, SYSTEM_COMMAND } from "./store";

/** Application reset, Restore factory settings and Back-to-box. */
const RESETS: Raw[] = [0x81, 0x82, 0x83];

export interface Access {
  store: ParameterStore;
  write: (row: Row, text: string) => Promise<void>;
}

function Shown({ row, value }: { row: Row; value: Value }) {
  const { item, display } = row;
  const name = nameOf(value.raw, item);
  const isSingle = item.ranges?.some((range) => range.name === name && range.lower === range.upper);
  const text = `${show(value, item, display)} ${unitOf(item, display) ?? ""}`.trim();
  return (
    <output
      class={item.type === "OctetStringT" ? "mono" : "numeric"}
      aria-label={item.name}
      aria-live="off"
    >
      {name && isSingle ? name : text} {name && !isSingle && <span class="muted">{name}</span>}
    </output>
  );
}

interface CommandProps {
  row: Row;
  button: NonNullable<Row["button"]>;
  write: (text: string) => Promise<void>;
}

function Command({ row, button, write }: CommandProps) {
  const [isAsking, setAsking] = useState(false);
  const name = nameOf(button.value, row.item) ?? `${row.item.name} ${button.value}`;
  const isReset = row.variable.index === SYSTEM_COMMAND && RESETS.includes(button.value);
  const send = async () => {
    setAsking(false);
    await write(`raw:${button.value}`);
    announce("good", button.startedMessage ?? `${name}: done.`);
  };
  return (
    <>
      <Button disabled={row.access === "ro"} onClick={isReset ? () => setAsking(true) : send}>
        {name}
      </Button>
      {isAsking && (
        <Dialog title={name} onClose={() => setAsking(false)}>
          <p>The device will lose the settings that it has now.</p>
          <div class="row">
            <Button onClick={() => setAsking(false)}>Cancel</Button>
            <Button kind="danger" onClick={send}>
              Reset the device
            </Button>
          </div>
        </Dialog>
      )}
    </>
  );
}

function Control({ row, access }: { row: Row; access: Access }) {
  const { values, problem } = access.store.at(row.variable.index).value;
  const value = values?.find(({ subindex }) => subindex === row.item.subindex);
  const write = (text: string) => access.write(row, text);
  if (row.button) return <Command row={row} button={row.button} write={write} />;
  if (row.access === "wo") return <ValueEditor {...row} placeholder="Write only" onWrite={write} />;
  if (problem) return <p class="problem">{problem}</p>;
  if (!value)
    return values ? (
      <p class="muted">Not in the device's answer</p>
    ) : (
      <p class="pending" aria-label="Being read" />
    );
  return row.access === "ro" ? (
    <Shown row={row} value={value} />
  ) : (
    <ValueEditor {...row} value={value} onWrite={write} />
  );
}

function RowView({ row, access }: { row: Row; access: Access }) {
  const { item, variable, button } = row;
  const description = button
    ? button.description
    : (item.description ?? (item.subindex === 0 ? variable.description : undefined));
  return (
    <div class="parameter" data-index={variable.index}>
      <code class="muted">{address(row)}</code>
      <div>
        {item.name}
        {description && description !== item.name && <small class="muted">{description}</small>}
      </div>
      <Control row={row} access={access} />
    </div>
  );
}

export function Members({ group, access }: { group: Group; access: Access }) {
  return (
    <>
      {group.members.map((member, position) =>
        isGroup(member) ? (
          <div
            key={`${position} ${member.title}`}
            class="parameter-group"
            role="group"
            aria-label={member.title}
          >
            <h3>{member.title}</h3>
            <Members group={member} access={access} />
          </div>
        ) : (
          <RowView
            key={`${position} ${address(member)} ${member.display.unit ?? ""}`}
            row={member}
            access={access}
          />
        ),
      )}
    </>
  );
}
