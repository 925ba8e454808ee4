import { Pause, Play } from "lucide-preact";
import { useState } from "preact/hooks";

import { HISTORY_SECONDS } from "../api/history";
import { type LivePort, now } from "../api/live";
import { Button } from "../ui/button";
import { Chart } from "../ui/chart";
import { Segments } from "../ui/fields";
import { Card } from "../ui/layout";

const SPANS = [
  [10, "10 s"],
  [60, "1 min"],
  [HISTORY_SECONDS, "5 min"],
] as const;

/** `positions` are among the channels of the port's history. */
export function Plot({ live, positions }: { live: LivePort; positions: number[] }) {
  const [seconds, setSeconds] = useState<number>(SPANS[0][0]);
  const [pausedAt, setPausedAt] = useState<number>();
  const { history } = live;
  const present = now.value;
  const to = pausedAt ?? present;
  const series = positions.flatMap((color) => {
    const channel = history.channels[color];
    return channel ? [{ ...channel, color }] : [];
  });
  const actions = (
    <>
      <Segments label="Time span" value={seconds} choices={SPANS} onChange={setSeconds} />
      {pausedAt ? (
        <Button icon={Play} label="Resume" kind="primary" onClick={() => setPausedAt(undefined)} />
      ) : (
        <Button icon={Pause} label="Pause" onClick={() => setPausedAt(present)} />
      )}
    </>
  );
  return (
    <Card title="Live" note="Drag to zoom" actions={actions}>
      <Chart
        wallClock
        label="Process data over time"
        height={series.some((one) => !one.binary) ? 220 : 70}
        series={series}
        data={history.between(present - HISTORY_SECONDS, present, positions)}
        span={[to - seconds, to]}
      />
    </Card>
  );
}
