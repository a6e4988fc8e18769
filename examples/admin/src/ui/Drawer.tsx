import { useEffect, useRef, type ReactNode } from 'react';

interface Props {
  label: string;
  heading: ReactNode;
  onClose(): void;
  children: ReactNode;
}

/** A modal `dialog`, which gives the focus trap and the Escape key for nothing. */
export function Drawer({ label, heading, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} className="drawer" aria-label={label} onClose={onClose}>
      <div className="drawer-head">
        {heading}
        <button onClick={() => dialog.current?.close()}>Close</button>
      </div>
      {children}
    </dialog>
  );
}
