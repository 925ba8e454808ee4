import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { withQuery } from "../api/client";
import { useResource } from "../api/resource";
import { useSize } from "../ui/size";
import { isDark, token } from "../ui/theme";
import { type Span, spanAfterKey, spanAfterWheel, spanBetween } from "../ui/zoom";
import { LANES, type Lane, type Trace, tracePath } from "./model";

const LANE_HEIGHT = 20;
const AXIS_HEIGHT = 22;
const HEIGHT = LANES.length * LANE_HEIGHT + AXIS_HEIGHT;
const BUCKET_WIDTH = 2;
const MOST_BUCKETS = 1000;
const TICK_SPACING = 110;
const LEAST_DRAG = 5;
/** A click finds a record this many pixels away. */
const REACH = 5;

interface Buckets {
  from: number;
  to: number;
  lanes: Record<Lane, number[]>;
}

type Scale = (place: number) => number;

function drawAxis(canvas: CanvasRenderingContext2D, [from, to]: Span, x: Scale, timed: boolean) {
  const rough = ((to - from) * TICK_SPACING) / x(to);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const nice = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const step = timed ? nice : Math.max(1, nice);
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));
  canvas.font = `11px ${token("sans")}`;
  for (let tick = Math.ceil(from / step); tick * step <= to; tick++) {
    const left = Math.round(x(tick * step));
    const number = (tick * step).toFixed(decimals);
    const label = timed ? `${number} s` : `#${number}`;
    canvas.fillStyle = token("line");
    canvas.fillRect(left, 0, 1, HEIGHT - 4);
    canvas.fillStyle = token("muted");
    if (left + canvas.measureText(label).width + 5 < x(to))
      canvas.fillText(label, left + 5, HEIGHT - 6);
  }
}

function drawLanes(
  canvas: CanvasRenderingContext2D,
  buckets: Buckets,
  x: Scale,
  shown: readonly Lane[],
) {
  LANES.forEach((lane, row) => {
    const counts = buckets.lanes[lane.id];
    const size = (x(buckets.to) - x(buckets.from)) / counts.length;
    const marks = new Path2D();
    counts.forEach((count, bucket) => {
      const left = Math.floor(x(buckets.from) + bucket * size);
      if (count > 0) marks.rect(left, row * LANE_HEIGHT + 4, Math.ceil(size), LANE_HEIGHT - 8);
    });
    canvas.globalAlpha = shown.includes(lane.id) ? 1 : 0.3;
    canvas.fillStyle = token(lane.color);
    canvas.fill(marks);
  });
}

interface TimelineProps {
  trace: Trace;
  shown: readonly Lane[];
  zoom: Span | undefined;
  onZoom: (span: Span | undefined) => void;
  /** The place of the selected record. */
  cursor: number | undefined;
  /** `lane` is given if it has a record from `place` on, near the click. */
  onPick: (place: number, lane?: Lane) => void;
}

export function Timeline({ trace, shown, zoom, onZoom, cursor, onPick }: TimelineProps) {
  const holder = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const [drag, setDrag] = useState<Span>();
  const { width } = useSize(holder);

  const margin = (trace.to - trace.from) / 100 || 1;
  const bounds: Span = [trace.from - margin, trace.to + margin];
  const [from, to] = zoom ?? bounds;
  const count = Math.min(MOST_BUCKETS, Math.floor(width / BUCKET_WIDTH));
  const path = withQuery(tracePath(trace, "/timeline"), { from, to, buckets: count });
  const buckets = useResource<Buckets>(count > 0 ? path : undefined, {
    keep: true,
    version: trace.to,
  }).value;

  const dark = isDark.value;
  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d");
    if (!context || width === 0) return;
    context.canvas.width = width * devicePixelRatio;
    context.canvas.height = HEIGHT * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    const x = (place: number) => ((place - from) / (to - from)) * width;
    drawAxis(context, [from, to], x, trace.timed);
    if (buckets) drawLanes(context, buckets, x, shown);
  }, [buckets, from, to, width, shown, trace.timed, dark]);

  const placeAt = (left: number) => from + (left / width) * (to - from);
  const pick = (left: number, top: number) => {
    const lane = LANES[Math.floor(top / LANE_HEIGHT)]?.id;
    const counts = lane && buckets ? buckets.lanes[lane] : [];
    const size = width / counts.length;
    const distance = (bucket: number) => Math.abs((bucket + 0.5) * size - left);
    const [nearest] = [...counts.keys()]
      .filter((bucket) => counts[bucket] && distance(bucket) <= REACH)
      .sort((a, b) => distance(a) - distance(b));
    if (nearest === undefined || !buckets) onPick(placeAt(left));
    else onPick(buckets.from + ((buckets.to - buckets.from) * nearest) / counts.length, lane);
  };
  const release = (event: PointerEvent) => {
    if (!drag) return;
    const [left, right] = [Math.min(...drag), Math.max(...drag)];
    setDrag(undefined);
    if (right - left < LEAST_DRAG) pick(left, event.offsetY);
    else onZoom(spanBetween(placeAt(left), placeAt(right)));
  };
  const keyDown = (event: KeyboardEvent) => {
    const next = spanAfterKey(event, [from, to], bounds);
    if (next || event.key === "Escape") onZoom(next);
  };
  return (
    <div class="timeline" ref={holder} style={{ height: HEIGHT }}>
      <canvas
        ref={canvas}
        role="img"
        aria-label="Timeline"
        tabIndex={0}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setDrag([event.offsetX, event.offsetX]);
        }}
        onPointerMove={(event) =>
          drag && setDrag([drag[0], Math.max(0, Math.min(event.offsetX, width))])
        }
        onPointerUp={release}
        onDblClick={() => onZoom(undefined)}
        onWheel={(event) => onZoom(spanAfterWheel(event, event.currentTarget, [from, to], bounds))}
        onKeyDown={keyDown}
      />
      {drag && (
        <div
          class="dragged"
          style={{ left: Math.min(...drag), width: Math.abs(drag[1] - drag[0]) }}
        />
      )}
      {cursor !== undefined && (
        <div class="cursor" style={{ left: ((cursor - from) / (to - from)) * width }} />
      )}
    </div>
  );
}
