/** How wheel and keys move along a time axis. Each of these takes the event if it uses it. */
export type Span = [from: number, to: number];

const SHORTEST_SPAN = 1e-5;
const KEY_ZOOM = 2;
const KEY_PAN = 0.25;
const ZOOM_PER_PIXEL = 1.003;

function within(from: number, size: number, [min, max]: Span): Span {
  const length = Math.min(size, max - min);
  const start = Math.max(min, Math.min(from, max - length));
  return [start, start + length];
}

/** The place at `anchor`, from 0 to 1, stays where it is. */
function scaled([from, to]: Span, factor: number, anchor: number, bounds: Span): Span {
  const size = Math.max((to - from) * factor, SHORTEST_SPAN);
  return within(from + (to - from - size) * anchor, size, bounds);
}

export function spanAfterWheel(event: WheelEvent, axis: Element, span: Span, bounds: Span): Span {
  event.preventDefault();
  const { left, width } = axis.getBoundingClientRect();
  return scaled(span, ZOOM_PER_PIXEL ** event.deltaY, (event.clientX - left) / width, bounds);
}

export function spanAfterKey(event: KeyboardEvent, span: Span, bounds: Span): Span | undefined {
  const size = span[1] - span[0];
  const factor = { "+": 1 / KEY_ZOOM, "=": 1 / KEY_ZOOM, "-": KEY_ZOOM }[event.key];
  const shift = { ArrowLeft: -KEY_PAN, ArrowRight: KEY_PAN }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !(factor ?? shift)) return undefined;
  event.preventDefault();
  return factor
    ? scaled(span, factor, 0.5, bounds)
    : within(span[0] + size * (shift ?? 0), size, bounds);
}

export function spanBetween(from: number, to: number): Span {
  return [from, Math.max(to, from + SHORTEST_SPAN)];
}
