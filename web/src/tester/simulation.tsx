import { Button } from "../ui/button";
import { Switch } from "../ui/fields";
import { spacedOctets } from "../ui/format";
import { Badge, Card } from "../ui/layout";
import { attempt } from "../ui/messages";
import { Faults } from "./faults";
import { CallForm, Group } from "./form";
import { Loaded } from "./loaded";
import { type Call, type PanelProps, set, useReads, type Values } from "./model";

const NUMBERS = [1, 2, 3, 4];

function Data({ tester }: PanelProps) {
  return (
    <Card flush title="Process data">
      <Loaded from={useReads(tester, ["InputData", "OutputData", "Loopback"])}>
        {([input = {}, output = {}, loopback = {}]) => (
          <CallForm tester={tester} function="InputData" current={input}>
            {({ field }) => (
              <>
                <Group>{field("Data", { label: "Input data", wide: true })}</Group>
                <div class="switches value-group">
                  <Switch
                    label="Valid"
                    on={input.Valid === true}
                    onChange={(Valid) => set(tester, "InputData", { Valid })}
                  />
                  <Switch
                    label="C/Q high in SIO"
                    on={input.Level === true}
                    onChange={(Level) => set(tester, "InputData", { Level })}
                  />
                  <Switch
                    label="Loop output back"
                    on={loopback.Enabled === true}
                    onChange={(Enabled) => set(tester, "Loopback", { Enabled })}
                  />
                </div>
                <div class="value-group" role="group" aria-label="Output data received">
                  <h3>Output data received</h3>
                  <div class="row">
                    <code class="grow">{spacedOctets(String(output.Data ?? "")) || "None"}</code>
                    <Badge tone={output.Valid ? "good" : "neutral"}>
                      {output.Valid ? "Valid" : "Invalid"}
                    </Badge>
                    <Badge>C/Q {output.Level ? "high" : "low"}</Badge>
                  </div>
                </div>
              </>
            )}
          </CallForm>
        )}
      </Loaded>
    </Card>
  );
}

interface LampsProps {
  title: string;
  kind: "led" | "pin";
  lit: boolean[];
  /** Without it, they only show. */
  onChange?: (number: number, on: boolean) => Promise<unknown>;
}

function Lamps({ title, kind, lit, onChange }: LampsProps) {
  const lamp = (on: boolean, at: number) => {
    const shared = { class: `lamp ${kind}`, "data-on": on };
    const name = `${title} ${at + 1}`;
    if (!onChange)
      return (
        <span {...shared} role="img" aria-label={`${name} is ${on ? "high" : "low"}`}>
          {at + 1}
        </span>
      );
    return (
      <button
        {...shared}
        type="button"
        role="switch"
        aria-checked={on}
        aria-label={name}
        onClick={() => void attempt(onChange(at + 1, !on))}
      >
        {at + 1}
      </button>
    );
  };
  return (
    <div>
      <h3>{title}s</h3>
      <div class="row">{lit.map(lamp)}</div>
    </div>
  );
}

const PANEL_READS: Call[] = [
  { get: "Display" },
  ...NUMBERS.map((Number) => ({ get: "LED", values: { Number } })),
  ...["OutputPin", "InputPin"].flatMap((get) => NUMBERS.map((Pin) => ({ get, values: { Pin } }))),
];

function levels(answers: Values[], row: number): boolean[] {
  return answers
    .slice(row * NUMBERS.length, (row + 1) * NUMBERS.length)
    .map(({ Enabled, Level }) => (Enabled ?? Level) === true);
}

function FrontPanel({ tester }: PanelProps) {
  return (
    <Card flush title="Front panel">
      <Loaded from={useReads(tester, PANEL_READS)}>
        {([display = {}, ...lamps]) => (
          <CallForm
            tester={tester}
            function="Display"
            current={display}
            action="Show"
            extra={() => <Button onClick={() => set(tester, "ClearDisplay")}>Clear</Button>}
          >
            {({ field }) => (
              <>
                <div class="display">
                  {field("Row1")}
                  {field("Row2")}
                </div>
                <div class="lamps value-group">
                  <Lamps
                    title="LED"
                    kind="led"
                    lit={levels(lamps, 0)}
                    onChange={(Number, Enabled) => set(tester, "LED", { Number, Enabled })}
                  />
                  <Lamps
                    title="Output pin"
                    kind="pin"
                    lit={levels(lamps, 1)}
                    onChange={(Pin, Level) => set(tester, "OutputPin", { Pin, Level })}
                  />
                  <Lamps title="Input pin" kind="pin" lit={levels(lamps, 2)} />
                </div>
              </>
            )}
          </CallForm>
        )}
      </Loaded>
    </Card>
  );
}

export function SimulationPanel({ tester }: PanelProps) {
  return (
    <>
      <div class="pair">
        <Data tester={tester} />
        <FrontPanel tester={tester} />
      </div>
      <Faults tester={tester} />
    </>
  );
}
