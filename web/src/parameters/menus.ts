/** An IODD's menus for one role, as they stand with the device's present values. */
import type {
  Access,
  Condition,
  Display,
  Iodd,
  Item,
  Menu,
  Role,
  Section,
  Variable,
  VariableEntry,
} from "../api/iodd";
import { matches } from "../ui/format";

export interface Row {
  variable: Variable;
  item: Item;
  access: Access;
  display: Display;
  button?: VariableEntry["button"];
}

export interface Group {
  title: string;
  /** Rows and the groups below, in the IODD's order. */
  members: (Row | Group)[];
}

export function isGroup(member: Row | Group): member is Group {
  return "members" in member;
}

export function rowsOf(group: Group): Row[] {
  return group.members.flatMap((member) => (isGroup(member) ? rowsOf(member) : [member]));
}

const SECTIONS: [Section, string][] = [
  ["identification", "Identification"],
  ["parameters", "Parameters"],
  ["observation", "Observation"],
  ["diagnosis", "Diagnosis"],
];

/** Menus that include each other many times over could unfold without bound. */
const MOST_ENTRIES = 20_000;

function isCompound(variable: Variable): boolean {
  return variable.type === "RecordT" || variable.type === "ArrayT";
}

function whole(variable: Variable, row: (item: Item) => Row): (Row | Group)[] {
  const rows = variable.items.map(row);
  return isCompound(variable) ? [{ title: variable.name, members: rows }] : rows;
}

function entryMembers(variable: Variable, entry: VariableEntry): (Row | Group)[] {
  const row = (item: Item): Row => ({
    variable,
    item,
    access: item.access === "rw" ? entry.access : item.access,
    display: entry,
    button: entry.button,
  });
  if (entry.subindex === 0) return whole(variable, row);
  return variable.items.filter((item) => item.subindex === entry.subindex).map(row);
}

type Holds = (condition: Condition) => boolean;

/** Those of the process data have the layout that holds now. */
function variablesOf(iodd: Iodd, holds: Holds): Variable[] {
  const layouts = [...iodd.processDataIn, ...iodd.processDataOut].filter(
    ({ condition }) => condition && holds(condition),
  );
  return iodd.variables.map((variable) => {
    const layout = layouts.find(({ index }) => index === variable.index);
    return layout ? { ...variable, type: layout.type, items: layout.items } : variable;
  });
}

export function roleSections(iodd: Iodd, role: Role, holds: Holds): Group[] {
  const menus = new Map(iodd.menus.map((menu) => [menu.id, menu]));
  const variables = new Map(variablesOf(iodd, holds).map((variable) => [variable.index, variable]));
  let budget = MOST_ENTRIES;

  const membersOf = (menu: Menu | undefined): (Row | Group)[] =>
    (menu?.entries ?? []).flatMap((entry) => {
      if (budget-- <= 0) return [];
      if ("menu" in entry) {
        const inner =
          !entry.condition || holds(entry.condition) ? menus.get(entry.menu) : undefined;
        const members = membersOf(inner);
        return inner?.name && members.length > 0 ? [{ title: inner.name, members }] : members;
      }
      const variable = variables.get(entry.index);
      return variable ? entryMembers(variable, entry) : [];
    });

  return SECTIONS.map(([section, title]) => ({
    title,
    members: membersOf(menus.get(iodd.roles[role][section] ?? "")),
  })).filter((section) => section.members.length > 0);
}

/** Every variable, whether or not a menu has it. */
export function allVariables(iodd: Iodd, holds: Holds): Group {
  const members = variablesOf(iodd, holds).flatMap((variable) =>
    whole(variable, (item) => ({ variable, item, access: item.access, display: item })),
  );
  return { title: "All by index", members };
}

export function address({ variable, item }: Row): string {
  return item.subindex === 0 ? `${variable.index}` : `${variable.index}.${item.subindex}`;
}

export function searched(group: Group, query: string, titles = ""): Group {
  const members = group.members.flatMap((member): (Row | Group)[] => {
    if (!isGroup(member)) {
      return matches(query, titles, member.item.name, member.variable.name, address(member))
        ? [member]
        : [];
    }
    const inner = searched(member, query, `${titles} ${member.title}`);
    return inner.members.length > 0 ? [inner] : [];
  });
  return { title: group.title, members };
}
