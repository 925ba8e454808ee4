import { Activity, Waves } from "lucide-preact";
import { useState } from "preact/hooks";

import { type Port, portPath, type Side } from "../api/bench";
import { api } from "../api/client";
import { type Channel, type Direction, valuesOf } from "../api/history";
import { type Item, type Value, valueText, type Variable } from "../api/iodd";
import { isAnalog, nameOf } from "../parameters/coding";
import { ValueEditor } from "../parameters/editor";
import { Button } from "../ui/button";
import { Switch } from "../ui/fields";
import { spacedOctets } from "../ui/format";
import { Badge, Card, Empty } from "../ui/layout";
import { seriesToken } from "../ui/theme";
import { NoDevice } from "./absent";
import { Plot } from "./plot";
import type { PortTabProps } from "./tabs";
import { usualWaveform, WaveformDialog } from "./waveform";

const PLOTTED_AT_FIRST = { analog: 3, binary: 4 };

interface Change {
  /** By subindex. */
  values?: Record<number, string>;
  raw?: string;
  valid?: boolean;
}

type Setter = (change: Change) => Promise<unknown>;

function Control({
  item,
  value,
  moves,
  set,
}: {
  item: Item;
  value: Value;
  moves: boolean;
  set: Setter;
}) {
  const [isChoosing, setChoosing] = useState(false);
  const write = (text: string) => set({ values: { [item.subindex]: text } });
  if (item.type === "BooleanT") {
    return (
      <Switch
        bare
        label={item.name}
        on={value.value === true}
        onChange={(on) => write(`raw:${Number(on)}`)}
      />
    );
  }
  return (
    <div class="row">
      <ValueEditor
        item={item}
        display={item}
        value={isAnalog(item) ? undefined : value}
        placeholder="Set"
        onWrite={write}
      />
      {moves && isAnalog(item) && (
        <Button
          kind="quiet"
          icon={Waves}
          label={`A signal for ${item.name}`}
          onClick={() => setChoosing(true)}
        />
      )}
      {isChoosing && (
        <WaveformDialog item={item} onSet={write} onClose={() => setChoosing(false)} />
      )}
    </div>
  );
}

function OctetEditor({ side, title, set }: { side: Side; title: string; set: Setter }) {
  const item: Item = {
    subindex: 0,
    name: `${title} as octets`,
    type: "OctetStringT",
    bitLength: 4 * side.raw.length,
    bitOffset: 0,
    access: "rw",
  };
  return (
    <ValueEditor
      item={item}
      display={{}}
      placeholder="Set in hex"
      onWrite={(raw) => set({ raw })}
    />
  );
}

interface SideProps {
  direction: Direction;
  side: Side;
  layouts: Variable[] | undefined;
  /** Undefined where it cannot be set. */
  set: Setter | undefined;
  channels: Channel[];
  plotted: string[];
  onPlot: (key: string) => void;
}

function SideCard({ direction, side, layouts, set, channels, plotted, onPlot }: SideProps) {
  const title = direction === "in" ? "Inputs" : "Outputs";
  const items = layouts?.find((layout) => layout.id === side.layout)?.items ?? [];
  const movable = direction === "in" ? items.filter(isAnalog) : [];
  const animate = () =>
    set?.({
      values: Object.fromEntries(
        movable.map((item, position) => [item.subindex, usualWaveform(item, position)]),
      ),
    });
  const actions = set && (
    <>
      <Switch label="Valid" on={side.valid} onChange={(valid) => set({ valid })} />
      {movable.length > 0 && (
        <Button icon={Activity} onClick={animate}>
          Animate
        </Button>
      )}
    </>
  );
  const rows = valuesOf(direction, side).map((value) => {
    const item = items.find(({ subindex }) => subindex === value.subindex);
    const key = `${direction}.${value.subindex}`;
    const color = seriesToken(channels.findIndex((channel) => channel.key === key));
    const name = item?.name ?? value.name;
    const label = (item && value.label && nameOf(value.raw, item)) ?? value.label;
    return (
      <div key={key} class="data-row">
        <label title={item?.description} style={{ "--tone": `var(--${color})` }}>
          <input
            type="checkbox"
            aria-label={`Plot ${name}`}
            checked={plotted.includes(key)}
            onChange={() => onPlot(key)}
          />
          {name}
        </label>
        <output aria-label={`${name} now`} aria-live="off" class={side.valid ? undefined : "muted"}>
          {valueText({ ...value, label })}
        </output>
        {set && item && <Control item={item} value={value} moves={direction === "in"} set={set} />}
      </div>
    );
  });
  return (
    <Card
      flush
      title={title}
      note={!side.valid && <Badge tone="warning">Invalid</Badge>}
      actions={actions}
    >
      <div class={set && items.length > 0 ? "data-rows settable" : "data-rows"}>{rows}</div>
      <div class="data-octets">
        <code aria-label={`${title} on the wire`}>{spacedOctets(side.raw)}</code>
        {set && side.values.length === 0 && <OctetEditor side={side} title={title} set={set} />}
      </div>
    </Card>
  );
}

function firstChoice(channels: Channel[]): string[] {
  const analog = channels
    .filter((channel) => !channel.binary)
    .toSorted((a, b) => Number(!a.unit) - Number(!b.unit));
  const binary = channels.filter((channel) => channel.binary);
  return [
    ...analog.slice(0, PLOTTED_AT_FIRST.analog),
    ...binary.slice(0, PLOTTED_AT_FIRST.binary),
  ].map(({ key }) => key);
}

function setterOf(port: Port, direction: Direction): Setter | undefined {
  if (direction === "in" && !port.kind) return undefined;
  return (change) => api.put(portPath(port, direction === "in" ? "/inputs" : "/outputs"), change);
}

/** A simulated device drives C/Q with the lowest bit of its inputs. */
function SioLevel({ port, live, iodd }: PortTabProps) {
  const direction = port.state === "DI" ? "in" : "out";
  const isHigh = parseInt(live.data.value?.[direction]?.raw ?? "0", 16) > 0;
  const set = setterOf(port, direction);
  const bit = iodd?.processDataIn[0]?.items.find((item) => item.bitOffset === 0);
  const change = (on: boolean) =>
    set?.(
      direction === "out"
        ? { raw: on ? "01" : "00" }
        : { values: { [bit?.subindex ?? 0]: `raw:${Number(on)}` } },
    );
  return (
    <>
      <Plot live={live} positions={[0]} shownAs={{ name: "C/Q", binary: true }} />
      <Card title="C/Q">
        <div class="row">
          <output aria-label="C/Q now">
            <Badge dot tone={isHigh ? "good" : "neutral"}>
              {isHigh ? "High" : "Low"}
            </Badge>
          </output>
          {set && (direction === "out" || (iodd?.sio && bit)) && (
            <Switch
              label={direction === "out" ? "Drive it high" : "Have the device drive it high"}
              on={isHigh}
              onChange={change}
            />
          )}
        </div>
      </Card>
    </>
  );
}

export function ProcessDataTab(props: PortTabProps) {
  const { port, live, iodd } = props;
  const [choice, setChoice] = useState<string[]>();
  const data = live.data.value;
  const { channels } = live.history;
  if (port.state === "DI" || port.state === "DO") return <SioLevel {...props} />;
  if (port.state !== "OPERATE") return <NoDevice port={port} />;
  if (!data) return null;
  if (!data.in && !data.out)
    return <Empty icon={Activity} title="This device has no process data" />;

  const plotted = choice ?? firstChoice(channels);
  const toggle = (key: string) =>
    setChoice(plotted.includes(key) ? plotted.filter((other) => other !== key) : [...plotted, key]);
  const card = (direction: Direction, layouts: Variable[] | undefined) => {
    const side = data[direction];
    return (
      side && (
        <SideCard
          {...{ direction, side, layouts, channels, plotted }}
          set={setterOf(port, direction)}
          onPlot={toggle}
        />
      )
    );
  };
  return (
    <>
      <Plot
        live={live}
        positions={channels.flatMap(({ key }, position) =>
          plotted.includes(key) ? [position] : [],
        )}
      />
      <div class="columns">
        {card("in", iodd?.processDataIn)}
        {card("out", iodd?.processDataOut)}
      </div>
    </>
  );
}
