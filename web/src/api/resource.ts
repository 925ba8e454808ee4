import { useCallback, useEffect, useRef, useState } from "preact/hooks";

import { explain } from "../ui/messages";
import { api } from "./client";
import { session } from "./live";

export interface Resource<T> {
  /** Undefined until it has come. */
  value?: T;
  problem?: string;
  reload: () => void;
}

interface ResourceOptions {
  /** It is fetched again whenever this changes. */
  version?: string | number;
  /** And this long after each answer. */
  everyMs?: number;
  /** The last value stays while that of another path is on its way. */
  keep?: boolean;
}

/**
 * What a GET of the path gives; for an undefined path, nothing. It is fetched again after a
 * reconnection. One request is out at a time, so a path may change as fast as it likes.
 */
export function useResource<T>(
  path: string | undefined,
  options: ResourceOptions = {},
): Resource<T> {
  const { version, everyMs, keep } = options;
  const [state, setState] = useState<{ path?: string; value?: T; problem?: string }>({});
  const [round, setRound] = useState(0);
  const reload = useCallback(() => setRound((count) => count + 1), []);
  const pending = useRef(Promise.resolve());
  const connection = session.value;

  useEffect(() => {
    let wanted = true;
    let timer: number | undefined;
    const load = async () => {
      if (!wanted || path === undefined) return;
      try {
        setState({ path, value: await api.get<T>(path) });
      } catch (failure) {
        const problem = explain(failure);
        setState((old) => ({ path, value: old.path === path ? old.value : undefined, problem }));
      }
    };
    pending.current = pending.current.then(load).then(() => {
      if (wanted && everyMs) timer = window.setTimeout(reload, everyMs);
    });
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path, version, everyMs, round, connection, reload]);

  const isCurrent = state.path === path || (keep && path !== undefined);
  return isCurrent ? { value: state.value, problem: state.problem, reload } : { reload };
}
