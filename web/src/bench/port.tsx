/** One port on the bench, as a card or a tile. An IODD can be dropped on either. */
import { Plus } from "lucide-preact";
import type { RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import type { Port } from "../api/bench";
import { type Value, valueText } from "../api/iodd";
import { type LivePort, now, ports, useWatch } from "../api/live";
import { DevicePicture, Picture, plugIodd, StateBadge } from "../port/device";
import { deviceTitle, isEmpty, ownAlias, portHref, portTitle, stateOf } from "../port/names";
import { useDrop } from "../ui/files";
import { duration, spacedOctets } from "../ui/format";

const MOST_VALUES = 3;
const SPARK_SECONDS = 12;
const SPARK_SIZE = 100;

function useInSight(element: RefObject<Element>): boolean {
  const [inSight, setInSight] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) =>
      setInSight(entries.at(-1)?.isIntersecting ?? false),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return inSight;
}

function Sparkline({ live }: { live: LivePort }) {
  const { history } = live;
  const position = Math.max(
    0,
    history.channels.findIndex((channel) => !channel.binary),
  );
  const from = now.value - SPARK_SECONDS;
  const [times, values = []] = history.between(from, from + SPARK_SECONDS, [position]);
  const numbers = values.filter((value) => value !== null);
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  const points = values.flatMap((value, at) => {
    const x = (((times[at] ?? from) - from) / SPARK_SECONDS) * SPARK_SIZE;
    const y = most > least ? ((most - (value ?? 0)) / (most - least)) * SPARK_SIZE : SPARK_SIZE / 2;
    return value === null ? [] : [`${x.toFixed(1)},${y.toFixed(1)}`];
  });

  return (
    <svg class="sparkline" viewBox="0 -5 100 110" preserveAspectRatio="none" aria-hidden>
      <polyline points={points.join(" ")} />
    </svg>
  );
}

function Readings({ live }: { live: LivePort }) {
  useWatch(live);
  const data = live.data.value;
  const sides = [data?.in, data?.out].flatMap((side) => side ?? []);
  const values = sides.flatMap((side) => side.values);
  const rank = (value: Value) => Number(!value.unit) + Number(typeof value.value === "boolean");
  const analogFirst = values.sort((a, b) => rank(a) - rank(b));
  const lines =
    values.length > 0
      ? analogFirst.slice(0, MOST_VALUES).map((value) => [value.name, valueText(value)])
      : sides.map((side) => [side === data?.in ? "Inputs" : "Outputs", spacedOctets(side.raw)]);
  return (
    <>
      <dl class={data?.in?.valid === false ? "muted" : undefined}>
        {lines.map(([name, text]) => (
          <div>
            <dt class="clipped muted">{name}</dt>
            <dd class="clipped numeric">{text}</dd>
          </div>
        ))}
      </dl>
      {lines.length > 0 && <Sparkline live={live} />}
    </>
  );
}

function useIoddDrop(port: Port) {
  const drop = useDrop((file) => plugIodd(port, file));
  return { href: portHref(port), draggable: false, ...drop };
}

export function PortCard({ live }: { live: LivePort }) {
  const port = live.info.value;
  const card = useRef<HTMLAnchorElement>(null);
  const inSight = useInSight(card);
  const { link } = port;
  return (
    <a ref={card} class={`card port-card ${isEmpty(port) ? "vacant" : ""}`} {...useIoddDrop(port)}>
      <header>
        <strong>{portTitle(port)}</strong>
        <span class="grow clipped muted">{ownAlias(port)}</span>
        <StateBadge port={port} />
      </header>
      {isEmpty(port) ? (
        <div class="invitation muted">
          {!port.remote && <Plus />}
          {port.remote ? "No device" : "Drop an IODD or its zip"}
        </div>
      ) : (
        <>
          <div class="identity">
            <DevicePicture port={port} />
            <div class="grow">
              <h3 class="clipped">{deviceTitle(port)}</h3>
              <p class="clipped muted">{port.iodd?.vendorName}</p>
              <small class="muted">
                {link && `${link.bitrate} · ${duration(link.cycleTimeUs / 1e6)}`}
              </small>
            </div>
          </div>
          {inSight && <Readings live={live} />}
        </>
      )}
    </a>
  );
}

/** So that a picture is fetched once, however many ports have that device. */
function firstOfItsKind(port: Port): Port {
  const isAlike = ({ iodd }: Port) =>
    iodd?.deviceId === port.iodd?.deviceId &&
    iodd?.vendorId === port.iodd?.vendorId &&
    iodd?.icon === port.iodd?.icon;
  return (
    ports
      .peek()
      .map(({ info }) => info.peek())
      .find(isAlike) ?? port
  );
}

export function PortTile({ live }: { live: LivePort }) {
  const port = live.info.value;
  const [state, tone] = stateOf(port);
  const name = [portTitle(port), ownAlias(port), deviceTitle(port), state]
    .filter(Boolean)
    .join(", ");
  return (
    <a
      class={`port-tile ${isEmpty(port) ? "vacant" : ""}`}
      data-tone={tone}
      title={name}
      aria-label={name}
      {...useIoddDrop(port)}
    >
      {!isEmpty(port) && (
        <Picture port={firstOfItsKind(port)} names={[port.iodd?.icon, port.iodd?.picture]} />
      )}
      <span class="numeric">{port.port}</span>
    </a>
  );
}
