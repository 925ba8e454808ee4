import { Eraser, Plug } from "lucide-preact";
import { useState } from "preact/hooks";

import { Button } from "../ui/button";
import { Switch } from "../ui/fields";
import { count } from "../ui/format";
import { Badge, Card } from "../ui/layout";
import { CallForm, conditionFields, COUNT_LOOK, Group } from "./form";
import { Loaded } from "./loaded";
import { functionNamed, functions, type PanelProps, set, useReads, type Values } from "./model";
import { words } from "./values";

function Tally({ state: { Count, Hits } = {} }: { state?: Values }) {
  return (
    <>
      {Boolean(Count) && (
        <Badge tone="warning">
          {Number(Count) < 0 ? "for ever" : `${count(Number(Count))} left`}
        </Badge>
      )}
      {Boolean(Hits) && <Badge>{count(Number(Hits))}×</Badge>}
    </>
  );
}

function FaultForm({ tester, name }: PanelProps & { name: string }) {
  const [isConditional, setConditional] = useState(false);
  const { values } = functionNamed(name);
  // In the table, a fault's own values come before its conditions.
  const own = values.slice(
    0,
    values.findIndex((value) => value.name === "Count"),
  );
  const withdraw = (given?: Values) => (
    <Button
      disabled={!given}
      label="Withdraws the one with these conditions"
      onClick={() => set(tester, name, { ...given, Count: 0 })}
    >
      Withdraw
    </Button>
  );
  return (
    <CallForm tester={tester} function={name} action="Inject" extra={withdraw}>
      {(draft) => (
        <>
          <Group>
            {draft.field("Count", COUNT_LOOK)}
            {own.map((value) =>
              draft.field(value.name, {
                placeholder: value.format === "duration" ? "Such as 500ms" : undefined,
              }),
            )}
            <Switch label="With conditions" on={isConditional} onChange={setConditional} />
          </Group>
          {isConditional && <Group title="When">{conditionFields(name, draft)}</Group>}
        </>
      )}
    </CallForm>
  );
}

export function Faults({ tester }: PanelProps) {
  const names = functions.value
    .filter(({ group, values }) => group === "Faults" && values.some(({ name }) => name === "Hits"))
    .map(({ name }) => name);
  const [chosen, setChosen] = useState(names[0] ?? "");
  const actions = (
    <>
      <Button icon={Plug} label={functionNamed("Plug").help} onClick={() => set(tester, "Plug")}>
        Plug in again
      </Button>
      <Button
        icon={Eraser}
        label={functionNamed("ClearFaults").help}
        onClick={() => set(tester, "ClearFaults")}
      >
        Clear all
      </Button>
    </>
  );
  return (
    <Card flush title="Faults" actions={actions}>
      <Loaded from={useReads(tester, names)}>
        {(states) => (
          <>
            <div class="fault-list" role="radiogroup" aria-label="Fault">
              {names.map((name, at) => (
                <label key={name}>
                  <input
                    type="radio"
                    name="fault"
                    checked={name === chosen}
                    onChange={() => setChosen(name)}
                  />
                  <span class="grow clipped">{words(name)}</span>
                  <Tally state={states[at]} />
                </label>
              ))}
            </div>
            <FaultForm key={chosen} tester={tester} name={chosen} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
