import "./table.css";

import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";

import { useSize } from "./size";
import type { Tone } from "./theme";

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  /** In pixels. Columns without one share the rest. */
  width?: number;
  class?: string;
}

interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  tone?: (row: Row) => Tone | undefined;
}

function Head<Row>({ columns }: { columns: readonly Column<Row>[] }) {
  return (
    <thead>
      <tr>
        {columns.map((column) => (
          <th scope="col" style={{ width: column.width }}>
            {column.title}
          </th>
        ))}
      </tr>
    </thead>
  );
}

function cells<Row>(columns: readonly Column<Row>[], row: Row | undefined) {
  return columns.map((column) => (
    <td class={column.class}>{row !== undefined && column.cell(row)}</td>
  ));
}

export function Table<Row>(
  props: TableProps<Row> & { rows: readonly Row[]; rowKey?: (row: Row) => string | number },
) {
  return (
    <table class="table" aria-label={props.label}>
      <Head columns={props.columns} />
      <tbody>
        {props.rows.map((row, position) => (
          <tr key={props.rowKey?.(row) ?? position} data-tone={props.tone?.(row)}>
            {cells(props.columns, row)}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

const ROW_HEIGHT = 28;
const HEAD_HEIGHT = 32;
/** Browsers cannot scroll much more; beyond it, a pixel of scrolling stands for several. */
const MOST_PIXELS = 8_000_000;

interface LongTableProps<Row> extends TableProps<Row> {
  count: number;
  /** Undefined while it is being fetched. */
  rowAt: (position: number) => Row | undefined;
  /** Tells which rows are in sight. */
  onShow?: (first: number, count: number) => void;
  /** It is brought into sight when it changes. */
  selected?: number;
  onSelect?: (position: number) => void;
  /** Keeps the last row in sight. */
  follow?: boolean;
  /** The user has scrolled away from the last row, or back to it. */
  onFollow?: (follow: boolean) => void;
}

/** Any number of rows of one line each, of which only those in sight exist. Fills its parent. */
export function LongTable<Row>(props: LongTableProps<Row>) {
  const { count, selected, follow, onShow } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const ownScroll = useRef(0);
  const { height } = useSize(scroller);
  const [wantedFirst, setFirst] = useState(0);

  const fitting = Math.max(1, Math.floor((height - HEAD_HEIGHT) / ROW_HEIGHT));
  const lastFirst = Math.max(0, count - fitting);
  const first = follow ? lastFirst : Math.min(wantedFirst, lastFirst);
  const shown = Math.min(fitting + 1, count - first);
  const travel = Math.min(lastFirst * ROW_HEIGHT, MOST_PIXELS);
  const firstAt = (scrollTop: number) =>
    travel ? Math.round((scrollTop / travel) * lastFirst) : 0;

  useLayoutEffect(() => {
    const element = scroller.current;
    if (element && firstAt(element.scrollTop) !== first) {
      element.scrollTop = (first / lastFirst) * travel;
      ownScroll.current = element.scrollTop;
    }
  });
  useLayoutEffect(() => {
    if (follow) setFirst(lastFirst);
  }, [follow, lastFirst]);
  useLayoutEffect(() => onShow?.(first, shown), [onShow, first, shown]);
  useLayoutEffect(() => {
    if (selected === undefined) return;
    setFirst((now) => {
      const isNext = selected === now - 1 || selected === now + fitting;
      if (isNext) return now + Math.sign(selected - now);
      const inSight = selected >= now && selected < now + fitting;
      return inSight ? now : Math.max(0, selected - Math.floor(fitting / 2));
    });
  }, [selected, fitting]);

  const scroll = ({ currentTarget }: { currentTarget: HTMLElement }) => {
    if (currentTarget.scrollTop === ownScroll.current) return;
    ownScroll.current = -1;
    setFirst(firstAt(currentTarget.scrollTop));
    props.onFollow?.(firstAt(currentTarget.scrollTop) >= lastFirst);
  };
  const keyDown = (event: KeyboardEvent) => {
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -fitting, PageDown: fitting };
    const step = { ...steps, Home: -count, End: count }[event.key];
    if (step !== undefined && props.onSelect && count > 0) {
      event.preventDefault();
      props.onSelect(Math.max(0, Math.min(count - 1, (selected ?? first - 1) + step)));
    }
  };

  const rows = Array.from({ length: shown }, (_, offset) => {
    const position = first + offset;
    const row = props.rowAt(position);
    return (
      <tr
        key={position}
        id={`${id}-${position}`}
        aria-rowindex={position + 2}
        aria-selected={props.onSelect && position === selected}
        data-tone={row === undefined ? undefined : props.tone?.(row)}
        onMouseDown={() => props.onSelect?.(position)}
      >
        {cells(props.columns, row)}
      </tr>
    );
  });
  return (
    <div class="long-table">
      <div
        ref={scroller}
        role="group"
        aria-label={props.label}
        aria-activedescendant={selected === undefined ? undefined : `${id}-${selected}`}
        tabIndex={0}
        onScroll={scroll}
        onKeyDown={keyDown}
      >
        <div class="long-table-view">
          <table class="table" aria-label={props.label} aria-rowcount={count + 1}>
            <Head columns={props.columns} />
            <tbody>{rows}</tbody>
          </table>
        </div>
        <div style={{ height: travel }} />
      </div>
    </div>
  );
}
