import type { ComponentChildren, JSX } from 'preact';

const ICONS = {
  add: 'M8 3v10M3 8h10',
  chevron: 'M6 4l4 4-4 4',
  close: 'M4 4l8 8M12 4l-8 8',
  download: 'M8 2.5v8M4.5 7.5L8 11l3.5-3.5M3 13.5h10',
  edit: 'M3 13l.7-3L11 2.7 13.3 5 6 12.3z',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  less: 'M3 8h10',
  pause: 'M5.5 3v10M10.5 3v10',
  play: 'M4.5 3v10l8.5-5z',
  step: 'M3.5 3.5v9l6.5-4.5zM12.5 3v10',
  stop: 'M4 4h8v8H4z',
  theme: 'M8 2a6 6 0 100 12A6 6 0 008 2v12M8 5h5M8 8h6M8 11h5',
};

/** A small picture, which screen readers pass over. */
export function Icon({ name }: { name: keyof typeof ICONS }): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

interface ButtonProps {
  readonly icon: keyof typeof ICONS;
  readonly label: string;
  /** Whether the label is shown, and not only spoken. */
  readonly titled?: boolean;
  readonly disabled?: boolean;
  readonly onClick: () => void;
}

/** A button with an icon. */
export function Button({ icon, label, titled, disabled, onClick }: ButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class={titled ? '' : 'bare'}
      aria-label={label}
      title={label}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon name={icon} />
      {titled && label}
    </button>
  );
}

/** What stands in a pane that has nothing to show. */
export function Empty({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

/** Why something failed, if it did. */
export function Problem({ text }: { text: string | undefined }): JSX.Element | null {
  return text ? (
    <p class="problem" role="alert">
      {text}
    </p>
  ) : null;
}
