import { Pause, Play } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";

import { HISTORY_SECONDS } from "../api/history";
import { connection, gatewayTime, type LivePort } from "../api/live";
import { Button } from "../ui/button";
import { Chart, type Series } from "../ui/chart";
import { Segments } from "../ui/fields";
import { Card } from "../ui/layout";

const SPANS = [
  [10, "10 s"],
  [60, "1 min"],
  [HISTORY_SECONDS, "5 min"],
] as const;

const FRAME_MS = matchMedia("(prefers-reduced-motion: reduce)").matches ? 500 : 40;

function useTime(runs: boolean): number {
  const [time, setTime] = useState(gatewayTime);
  useEffect(() => {
    if (!runs) return;
    const timer = setInterval(() => setTime(gatewayTime()), FRAME_MS);
    return () => clearInterval(timer);
  }, [runs]);
  return time;
}

interface PlotProps {
  live: LivePort;
  /** Among the channels of the port's history. */
  positions: number[];
  shownAs?: Partial<Series>;
}

export function Plot({ live, positions, shownAs }: PlotProps) {
  const [seconds, setSeconds] = useState<number>(SPANS[0][0]);
  const [isPaused, setPaused] = useState(false);
  const { history } = live;
  const to = useTime(!isPaused && connection.value === "open");
  const series = positions.flatMap((color) => {
    const channel = history.channels[color];
    return channel ? [{ ...channel, ...shownAs, color }] : [];
  });
  const actions = (
    <>
      <Segments label="Time span" value={seconds} choices={SPANS} onChange={setSeconds} />
      <Button
        icon={isPaused ? Play : Pause}
        label={isPaused ? "Resume" : "Pause"}
        kind={isPaused ? "primary" : "plain"}
        onClick={() => setPaused(!isPaused)}
      />
    </>
  );
  return (
    <Card title="Live" note="Drag to zoom" actions={actions}>
      <Chart
        wallClock
        label="Process data over time"
        height={series.some((one) => !one.binary) ? 220 : 70}
        series={series}
        data={history.between(to - HISTORY_SECONDS, to, positions)}
        span={[to - seconds, to]}
      />
    </Card>
  );
}
