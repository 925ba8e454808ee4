/** Beside each panel: the effect at the master, and what the device has seen of it. */
import { isSamePort, type LogEntry, type Port, portPath, type Side } from "../api/bench";
import { type LivePort, log, useWatch } from "../api/live";
import { useResource } from "../api/resource";
import { StateBadge } from "../port/device";
import { diagnosisTone, portHref } from "../port/names";
import { clock, count, duration, hex, spacedOctets } from "../ui/format";
import { Badge, Card, Facts } from "../ui/layout";
import { Notice } from "../ui/messages";
import { type PanelProps, portOf, type Values } from "./model";

const REFRESH_MS = 400;
const LATEST_ENTRIES = 12;

export function entriesOf(port: Port): LogEntry[] {
  return log.value.filter(({ origin }) =>
    isSamePort({ master: origin.masterNumber, port: origin.portNumber }, port),
  );
}

function octets(side: Side | null | undefined) {
  return (
    side && (
      <>
        <code>{spacedOctets(side.raw)}</code> {!side.valid && <Badge>Invalid</Badge>}
      </>
    )
  );
}

function AtTheMaster({ live }: { live: LivePort }) {
  const port = live.info.value;
  const { link } = port;
  const { counters } = useResource<Port>(portPath(port), { everyMs: REFRESH_MS }).value ?? port;
  useWatch(live);
  return (
    <Card title="At the master" actions={<StateBadge port={port} />}>
      {port.diagnoses.map(({ code, type, text }) => (
        <Notice key={code} tone={diagnosisTone(type)}>
          {text} <code class="muted">{hex(code, 4)}</code>
        </Notice>
      ))}
      <Facts
        facts={[
          ["Vendor ID", link && hex(link.vendorId, 4)],
          ["Device ID", link && hex(link.deviceId, 6)],
          ["Link", link && `${link.revision} · ${link.bitrate}`],
          ["Cycle", link && `${duration(link.cycleTimeUs / 1e6)} · ${link.mSequenceType}`],
          ["Inputs", octets(live.data.value?.in)],
          ["Outputs", octets(live.data.value?.out)],
          ["Retries", count(counters.retries)],
          ["Links lost", count(counters.losses)],
        ]}
      />
      <a href={portHref(port)}>Open the port</a>
    </Card>
  );
}

function Latest({ port }: { port: Port }) {
  return (
    <Card title="Latest">
      {" "}
      <ol class="latest" tabIndex={-1}>
        {entriesOf(port)
          .slice(-LATEST_ENTRIES)
          .reverse()
          .map(({ id, time, message }) => (
            <li key={id}>
              <time class="muted numeric">{clock(time)}</time> {message.text}{" "}
              {message.mode === "DISAPPEARS" && <span class="muted">disappears</span>}
            </li>
          ))}
      </ol>
    </Card>
  );
}

export function Observer({ tester, status }: PanelProps & { status?: Values }) {
  const live = portOf(tester);
  const number = (name: string) => status && count(Number(status[name]));
  const cycle = status?.MasterCycleTime;
  return (
    <aside class="observer stack" aria-label="Effect">
      {live && <AtTheMaster live={live} />}
      <Card title="At the device">
        <Facts
          facts={[
            ["State", status?.State],
            ["Supply", status && (status.Supply ? "On" : "Off")],
            ["Cycle", !live && cycle !== "0x00" && cycle],
            ["Messages", number("Messages")],
            ["Requests", number("Requests")],
            ["Wake-ups", number("WakeUps")],
          ]}
        />
      </Card>
      {live && <Latest port={live.info.value} />}
    </aside>
  );
}
