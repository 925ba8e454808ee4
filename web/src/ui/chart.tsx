import "uplot/dist/uPlot.min.css";
import "./chart.css";

import { ZoomOut } from "lucide-preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";

import { Button } from "./button";
import { useSize } from "./size";
import { isDark, seriesToken, token } from "./theme";
import { type Span, spanAfterKey, spanAfterWheel, spanBetween } from "./zoom";

export interface Series {
  name: string;
  /** Series of one unit share an axis. */
  unit: string;
  /** Its place among the theme's colours; by default its position. */
  color?: number;
  /** It is 0 or 1, and gets a lane below the others. */
  binary?: boolean;
}

interface ChartProps {
  label: string;
  series: readonly Series[];
  /** Seconds in rising order, then each series' values. Null is a gap. */
  data: uPlot.AlignedData;
  /** What is shown until the user zooms; by default all the data. */
  span?: Span;
  /** The times count from 1970, and are shown as the time of day. */
  wallClock?: boolean;
  height?: number;
}

const LANE_HEIGHT = 26;
const AXIS_HEIGHT = 44;
const MOST_AXES = 4;
const LANE_OPACITY = "30";

function axisStyle(color = "muted"): uPlot.Axis {
  return {
    stroke: token(color),
    font: `11px ${token("sans")}`,
    grid: { stroke: token("line"), width: 1 },
    ticks: { show: false },
  };
}

function timeOfDay(seconds: number, step: number): string {
  const text = new Date(seconds * 1000).toLocaleTimeString("en-GB");
  const fraction = (seconds % 1).toFixed(Math.max(0, Math.ceil(-Math.log10(step))));
  return text + fraction.slice(1);
}

function tidy(value: number): string {
  return String(Number(value.toPrecision(7)));
}

/** Analog scales lie above the lanes of the binary ones. */
function scalesOf(series: readonly Series[], height: number): uPlot.Scales {
  const lane = LANE_HEIGHT / (height - AXIS_HEIGHT);
  const lanes = series.filter((one) => one.binary).length;
  const scales: uPlot.Scales = { x: { time: false } };
  let lanesBelow = lanes;
  series.forEach((one, position) => {
    if (one.binary) {
      const swing = lane * 0.6;
      const bottom = -(--lanesBelow * lane + 0.2 * lane) / swing;
      scales[scaleOf(one, position)] = { range: [bottom, bottom + 1 / swing] };
    } else {
      const range = (_: uPlot, low: number | null, high: number | null): uPlot.Range.MinMax => {
        if (low === null || high === null) return [null, null];
        const margin = (high - low) * 0.1 || Math.abs(high) * 0.05 || 1;
        const size = (high - low + 2 * margin) / (1 - lanes * lane);
        return [high + margin - size, high + margin];
      };
      scales[scaleOf(one, position)] = { range };
    }
  });
  return scales;
}

function scaleOf(one: Series, position: number): string {
  return one.binary ? `lane ${position}` : `unit ${one.unit}`;
}

function valueAxes(series: readonly Series[]): uPlot.Axis[] {
  const lanesHeight = series.filter((one) => one.binary).length * LANE_HEIGHT;
  const units = [...new Set(series.filter((one) => !one.binary).map((one) => one.unit))];
  return units.slice(0, MOST_AXES).map((unit, position) => {
    const first = series.findIndex((one) => !one.binary && one.unit === unit);
    const scale = `unit ${unit}`;
    const style = axisStyle(
      units.length > 1 ? seriesToken(series[first]?.color ?? first) : "muted",
    );
    const aboveLanes = (plot: uPlot, ticks: number[]) => {
      const { min = 0, max = 1 } = plot.scales[scale] ?? {};
      const lowest = min + ((max - min) * lanesHeight) / (plot.height - AXIS_HEIGHT);
      return ticks.map((tick) => (tick >= lowest ? tick : null));
    };
    return {
      ...style,
      scale,
      side: position % 2 ? 1 : 3,
      space: 36,
      grid: { ...style.grid, show: position === 0, filter: aboveLanes },
      filter: aboveLanes,
      values: (_, ticks: (number | null)[]) =>
        ticks.map((tick) => (tick === null ? "" : `${tidy(tick)} ${unit}`)),
      size: (_, labels: string[] | null) =>
        16 + 6.5 * Math.max(4, ...(labels ?? []).map((label) => label.length)),
    };
  });
}

function drawLaneNames(plot: uPlot, series: readonly Series[]): void {
  const { ctx: canvas, bbox } = plot;
  canvas.save();
  canvas.font = `${11 * devicePixelRatio}px ${token("sans")}`;
  canvas.textAlign = "left";
  canvas.textBaseline = "middle";
  canvas.fillStyle = token("muted");
  series.forEach((one, position) => {
    if (!one.binary) return;
    const middle = plot.valToPos(0.5, scaleOf(one, position), true);
    canvas.fillText(one.name, bbox.left + 6 * devicePixelRatio, middle);
  });
  canvas.restore();
}

function optionsOf(series: readonly Series[], wallClock: boolean, height: number): uPlot.Options {
  const time = (seconds: number, step: number) =>
    wallClock ? timeOfDay(seconds, step) : `${tidy(seconds)} s`;
  const line = (one: Series, position: number): uPlot.Series => ({
    label: one.name,
    scale: scaleOf(one, position),
    stroke: token(seriesToken(one.color ?? position)),
    width: 1.75,
    points: { show: false },
    pxAlign: 0,
    ...(one.binary && {
      paths: uPlot.paths.stepped?.({ align: 1 }),
      fill: token(seriesToken(one.color ?? position)) + LANE_OPACITY,
      fillTo: 0,
    }),
    value: (_, value: number | null) => (value === null ? "" : `${tidy(value)} ${one.unit}`),
  });
  return {
    width: 0,
    height,
    padding: [12, null, 0, null],
    scales: scalesOf(series, height),
    series: [
      { label: " ", value: (_, value: number | null) => (value === null ? "" : time(value, 1e-3)) },
      ...series.map(line),
    ],
    axes: [
      {
        ...axisStyle(),
        size: AXIS_HEIGHT - 12,
        space: 110,
        values: (_plot, ticks, _axis, _space, step) => ticks.map((tick) => time(tick, step)),
      },
      ...valueAxes(series),
    ],
    cursor: { y: false, drag: { setScale: false }, bind: { dblclick: () => null } },
  };
}

/** Drag, or Ctrl and the wheel, or + and - zoom; arrows pan; a double click or Escape shows all. */
export function Chart({ label, series, data, span, wallClock = false, height = 280 }: ChartProps) {
  const holder = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<uPlot>();
  const [zoom, setZoom] = useState<Span>();
  const { width } = useSize(holder);
  const times = data[0];
  const all: Span = [times[0] ?? 0, times[times.length - 1] ?? 1];
  const [from, to] = zoom ?? span ?? all;
  const bounds: Span = [Math.min(all[0], from), Math.max(all[1], to)];
  const fullHeight = height + series.filter((one) => one.binary).length * LANE_HEIGHT;

  const description = JSON.stringify(series);
  const dark = isDark.value;
  useLayoutEffect(() => {
    const described = JSON.parse(description) as Series[];
    const options = optionsOf(described, wallClock, fullHeight);
    const draw = (self: uPlot) => drawLaneNames(self, described);
    const select = (self: uPlot) => {
      const { left, width } = self.select;
      if (width > 2)
        setZoom(spanBetween(self.posToVal(left, "x"), self.posToVal(left + width, "x")));
      self.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    };
    const created = new uPlot(
      { ...options, hooks: { setSelect: [select], draw: [draw] } },
      [],
      holder.current ?? undefined,
    );
    setPlot(created);
    return () => created.destroy();
  }, [description, wallClock, fullHeight, dark]);

  useLayoutEffect(() => plot?.setSize({ width, height: fullHeight }), [plot, width, fullHeight]);
  useLayoutEffect(() => {
    if (plot?.series.length !== data.length || !plot.root.isConnected) return;
    plot.setData(data, false);
    plot.setScale("x", { min: from, max: to });
  }, [plot, data, from, to]);

  const wheel = (event: WheelEvent) => {
    if (!plot || !(event.ctrlKey || event.metaKey)) return;
    setZoom(spanAfterWheel(event, plot.over, [from, to], bounds));
  };
  const keyDown = (event: KeyboardEvent) => {
    const next = spanAfterKey(event, [from, to], bounds);
    if (next || event.key === "Escape") setZoom(next);
  };
  return (
    <div class="chart">
      <div
        ref={holder}
        role="img"
        aria-label={label}
        tabIndex={0}
        onWheel={wheel}
        onKeyDown={keyDown}
        onDblClick={() => setZoom(undefined)}
      />
      {zoom && (
        <Button icon={ZoomOut} onClick={() => setZoom(undefined)}>
          Reset zoom
        </Button>
      )}
    </div>
  );
}
