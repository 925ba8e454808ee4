import { Eraser } from "lucide-preact";
import { useState } from "preact/hooks";

import { Button } from "../ui/button";
import { Chart, type Series } from "../ui/chart";
import { unlessSent } from "../ui/edits";
import { Switch, TextField } from "../ui/fields";
import { count } from "../ui/format";
import { Badge, Card } from "../ui/layout";
import { attempt } from "../ui/messages";
import { seriesToken } from "../ui/theme";
import { Loaded } from "./loaded";
import {
  call,
  functionNamed,
  type PanelProps,
  set,
  type Tester,
  usePolled,
  valueNamed,
  type Values,
} from "./model";
import { problemOf } from "./values";

const LOADS = [
  { name: "Load1L", title: "1L+" },
  { name: "Load2L", title: "2L+" },
  { name: "LoadCQ", title: "C/Q" },
] as const;
const SERIES: Series[] = LOADS.map(({ title }) => ({ name: title, unit: "mA" }));

const SAMPLE_MS = 100;
const MOST_SAMPLES = 36_000;
const WINDOW_S = 30;
/** A longer pause between two samples is a gap in the chart. */
const GAP_S = 2;
const SLIDER_STEP_MA = 10;

interface Samples {
  times: number[];
  currents: (number | null)[][];
}

/** They outlast the panel. */
const histories = new Map<string, Samples>();

function historyOf({ id }: Tester): Samples {
  const history = histories.get(id) ?? { times: [], currents: LOADS.map(() => []) };
  histories.set(id, history);
  return history;
}

function record({ times, currents }: Samples, time: number, answers: Values[]): void {
  times.push(time);
  currents.forEach((column, at) => column.push(answers[at] ? Number(answers[at].Measured) : null));
  if (times.length > MOST_SAMPLES) for (const column of [times, ...currents]) column.shift();
}

async function sample(tester: Tester): Promise<Values[]> {
  const answers = await call(tester, [
    ...LOADS.map(({ name }) => ({ get: name })),
    { get: "DILoad" },
  ]);
  const history = historyOf(tester);
  const time = Date.now() / 1000;
  const before = history.times.at(-1) ?? time;
  if (time - before > GAP_S) record(history, before + SAMPLE_MS / 1000, []);
  if (time >= before) record(history, time, answers);
  return answers;
}

function Load({ tester, position, state }: PanelProps & { position: number; state: Values }) {
  const { name, title } = LOADS[position] ?? LOADS[0];
  const spec = valueNamed(name, "Current");
  const isOn = state.Enabled === true;
  const [typed, setTyped] = useState<string>();
  const [whileOff, setWhileOff] = useState("100");
  const text = typed ?? (isOn ? String(state.Current) : whileOff);
  const problem = problemOf(spec, text);

  const draw = async (Current: string) => {
    await set(tester, name, { Current });
    setWhileOff(Current);
    setTyped(unlessSent(Current));
  };
  const disable = () => {
    setWhileOff(text);
    return set(tester, `Disable${name}`);
  };
  return (
    <section
      class="card load"
      aria-label={`Load on ${title}`}
      style={{ "--series": `var(--${seriesToken(position)})` }}
    >
      <div class="row">
        <h2>{title}</h2>
        <span class="grow">
          {isOn && Number(state.Current) > 0 && state.Measured === 0 && (
            <Badge tone="warning">No current</Badge>
          )}
        </span>
        <Switch
          bare
          label={`${title} on`}
          on={isOn}
          onChange={(on) => (on ? draw(text) : disable())}
        />
      </div>
      <output aria-label="Measured" aria-live="off">
        {count(Number(state.Measured))} <small class="muted">mA</small>
      </output>
      <input
        type="range"
        aria-label="Current, roughly"
        max={spec.max}
        step={SLIDER_STEP_MA}
        value={Number(text) || 0}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onChange={({ currentTarget }) => isOn && void attempt(draw(currentTarget.value))}
      />
      <TextField
        bare
        label="Set current"
        unit={spec.unit}
        value={text}
        problem={problem}
        hint={isOn ? "Enter sets it" : "Enter switches it on"}
        onInput={setTyped}
        onEnter={() => problem ?? void attempt(draw(text))}
        onEscape={() => setTyped(undefined)}
      />
    </section>
  );
}

function Currents({ tester }: PanelProps) {
  const { times, currents } = historyOf(tester);
  const from = Math.max(times[0] ?? Date.now() / 1000, (times.at(-1) ?? 0) - WINDOW_S);
  return (
    <Card
      title="Measured currents"
      note="Drag to zoom"
      actions={
        <Button icon={Eraser} kind="quiet" onClick={() => histories.delete(tester.id)}>
          Clear
        </Button>
      }
    >
      <Chart
        wallClock
        label="Measured currents"
        series={SERIES}
        data={[times, ...currents]}
        span={[from, from + WINDOW_S]}
      />
    </Card>
  );
}

export function HardwarePanel({ tester }: PanelProps) {
  return (
    <Loaded from={usePolled(tester.id, () => sample(tester), SAMPLE_MS)}>
      {(answers) => (
        <>
          <div class="loads">
            {LOADS.map(({ name }, position) => (
              <Load
                key={name}
                tester={tester}
                position={position}
                state={answers[position] ?? {}}
              />
            ))}
          </div>
          <div class="card card-body row">
            <Switch
              label="DI load"
              on={answers[LOADS.length]?.Enabled === true}
              onChange={(Enabled) => set(tester, "DILoad", { Enabled })}
            />
            <span class="muted">{functionNamed("DILoad").help.split(". ")[0]}.</span>
          </div>
          <Currents tester={tester} />
        </>
      )}
    </Loaded>
  );
}
