import { counted } from '../ui/format-text';
import { Warnings } from '../ui/warnings';

interface Props {
  /** What was done, such as "Released". */
  action: string;
  warnings: string[];
  onDismiss: () => void;
}

export const OutcomeNotice = ({ action, warnings, onDismiss }: Props) =>
  warnings.length > 0 && (
    <div className="notice warn">
      <div className="row spread">
        <strong role="status">
          {action}, with {counted(warnings.length, 'warning')}
        </strong>
        <button className="quiet" onClick={onDismiss}>
          Dismiss
        </button>
      </div>
      <Warnings warnings={warnings} />
    </div>
  );
