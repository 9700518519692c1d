import { useState } from 'react';
import { useLocation } from 'react-router';

/** Whether something is unfolded. Each link that leads to it or into it unfolds it. */
export function useFold(isOpenAtFirst: boolean, isLinkedTo: boolean) {
  const location = useLocation();
  // An address that is typed in gets no key of its own.
  const key = location.key + location.hash;
  const [state, setState] = useState({ isOpen: isOpenAtFirst || isLinkedTo, key });
  // Set while rendering, so that the place exists by the time that the page scrolls to it.
  if (isLinkedTo && state.key !== key) setState({ isOpen: true, key });
  return [state.isOpen, (isOpen: boolean) => setState({ isOpen, key })] as const;
}
