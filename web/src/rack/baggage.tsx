/** The baggage line from the side. The picture's unit is the millimetre, with 0 on the belt. */
import "./baggage.css";

import { PackagePlus, Unplug } from "lucide-preact";
import { useCallback, useState } from "preact/hooks";

import { useMessages } from "../api/live";
import { Button } from "../ui/button";
import { count } from "../ui/format";
import { Badge, Card } from "../ui/layout";
import type { Tone } from "../ui/theme";
import { type Baggage, type Module, type Section, stateOf } from "./model";
import { plug, replace } from "./module";

const MARGIN = 750; // of the rest of the line, at each end
const TOP = -720;
const FLOOR = 480;
const BELT = 170;
const GAP = 25;
const EYE_HEIGHT = 600;
const COLOURS = 6;
const BAG_HEIGHTS = [340, 420, 300, 380, 330];

function Belt({ from, to, moving }: { from: number; to: number; moving: boolean }) {
  const radius = BELT / 2;
  const outline = { x: from + GAP, width: to - from - 2 * GAP, height: BELT, rx: radius };
  return (
    <g class={moving ? "belt moving" : "belt"}>
      <rect {...outline} class="body" />
      <rect {...outline} class="tread" />
      <circle cx={from + GAP + radius} cy={radius} r={radius / 2} />
      <circle cx={to - GAP - radius} cy={radius} r={radius / 2} />
    </g>
  );
}

function Eye({ at, blocked }: { at: number; blocked: boolean }) {
  return (
    <g class={blocked ? "eye blocked" : "eye"} transform={`translate(${at})`}>
      <line y1={-EYE_HEIGHT} y2={0} />
      <rect x={-55} y={-EYE_HEIGHT - 70} width={110} height={80} rx={24} />
    </g>
  );
}

function Conveyor(props: { section: Section; station?: Module; layout: Baggage["layout"] }) {
  const { section, station, layout } = props;
  const length = layout.sectionMm;
  const isPulled = station?.simulated?.plugged === false;
  return (
    <>
      <path class="frame" d={`M500 ${BELT}V${FLOOR}M${length - 500} ${BELT}V${FLOOR}`} />
      <Belt from={0} to={length} moving={section.moving} />
      <Eye at={layout.entryEyeMm} blocked={section.entryEye} />
      <Eye at={layout.exitEyeMm} blocked={section.exitEye} />
      <g
        class={isPulled ? "motor pulled" : "motor"}
        data-tone={isPulled ? "bad" : section.moving ? "good" : "neutral"}
        transform={`translate(${length / 2} 335)`}
      >
        <circle r={115} />
        <text y={42}>M</text>
      </g>
    </>
  );
}

function Bag({ number, length }: { number: number; length: number }) {
  const height = BAG_HEIGHTS[number % BAG_HEIGHTS.length] ?? 0;
  const middle = -length / 2;
  return (
    <g class={`bag colour-${(number % COLOURS) + 1}`}>
      <path d={`M${middle - 90} ${-height}v-60h180v60`} />
      <rect x={-length} y={-height - 14} width={length} height={height} rx={60} />
      <text x={middle} y={30 - height / 2}>
        {number}
      </text>
    </g>
  );
}

function Picture({ line, stations }: { line: Baggage; stations: (Module | undefined)[] }) {
  const { layout } = line;
  const length = line.sections.length * layout.sectionMm;
  return (
    <svg
      class="baggage-picture"
      viewBox={`${-MARGIN} ${TOP} ${length + 2 * MARGIN} ${FLOOR - TOP + GAP}`}
      role="img"
      aria-label={`${line.bags.length} bags on the line`}
    >
      <g class="neighbours">
        <Belt from={-2 * MARGIN} to={0} moving={false} />
        <Belt from={length} to={length + 2 * MARGIN} moving={line.takeAway} />
      </g>
      {line.sections.map((section, i) => (
        <g key={i} transform={`translate(${i * layout.sectionMm})`}>
          <Conveyor section={section} station={stations[i]} layout={layout} />
        </g>
      ))}
      {line.bags.map((bag) => (
        <g key={bag.number} class="carried" style={{ translate: `${bag.frontMm}px` }}>
          <Bag number={bag.number} length={layout.bagMm} />
        </g>
      ))}
      <text
        class="notice-board"
        data-tone={line.takeAway ? "neutral" : "warning"}
        x={length + MARGIN / 2}
        y={370}
      >
        {line.takeAway ? "Free" : "Full"}
      </text>
      <path class="floor" d={`M${-MARGIN} ${FLOOR}h${length + 2 * MARGIN}`} />
    </svg>
  );
}

function beltState(section: Section, station: Module): readonly [string, Tone] {
  if (station.status !== "good") return stateOf(station);
  return section.moving ? ["Moving", "good"] : ["Standing", "neutral"];
}

function Station({ section, station }: { section: Section; station?: Module }) {
  if (!station) return <div class="muted">No station</div>;
  const [state, tone] = beltState(section, station);
  const isPulled = station.simulated?.plugged === false;
  return (
    <div role="group" aria-label={`Station ${station.name}`}>
      <div class="row">
        <strong class="clipped">{station.name}</strong>
        <Badge tone={tone} dot>
          {state}
        </Badge>
      </div>
      <Button
        kind={isPulled ? "primary" : "plain"}
        icon={isPulled ? PackagePlus : Unplug}
        onClick={() => (isPulled ? replace(station) : plug(station, false))}
      >
        {isPulled ? "Plug in a new one" : "Pull"}
      </Button>
    </div>
  );
}

function Verdict({ line, stations }: { line: Baggage; stations: (Module | undefined)[] }) {
  const away = stations.flatMap((each) => (each && each.status !== "good" ? [each.name] : []));
  const waiting = away.length > 0 ? away.join(" and ") : "stations named MOTOR1, MOTOR2 and MOTOR3";
  const verdicts = {
    running: ["Running", "good", "Pull a motor station, and see the line stop."],
    stopped: ["Stopped", "bad", `The program holds every belt, and waits for ${waiting}.`],
    none: ["No program", "neutral", "Your controller drives it, over Modbus TCP or MQTT."],
  } as const;
  const [text, tone, reason] = verdicts[line.program];
  return (
    <span class="row" role="status">
      <Badge tone={tone} dot>
        {text}
      </Badge>
      {reason}
    </span>
  );
}

export function BaggageLine({ first, modules }: { first: Baggage; modules: Module[] }) {
  const [line, setLine] = useState(first);
  const take = useCallback((message: { baggage: Baggage }) => setLine(message.baggage), []);
  useMessages("baggage", take);
  const stations = line.sections.map(({ place }) => modules.find((each) => each.place === place));
  const tally = (
    <span class="baggage-tally muted numeric">
      <span>
        <strong>{count(line.delivered)}</strong> delivered
      </span>
      <span>
        <strong>{count(line.crashes)}</strong> collided
      </span>
    </span>
  );
  return (
    <Card title="Baggage line" note={<Verdict line={line} stations={stations} />} actions={tally}>
      <Picture line={line} stations={stations} />
      <div class="baggage-stations">
        {line.sections.map((section, i) => (
          <Station key={i} section={section} station={stations[i]} />
        ))}
      </div>
    </Card>
  );
}
