import { Component, type ReactNode } from 'react';
import { Empty } from '../ui/loading-states';

interface Props {
  place: string;
  children: ReactNode;
}

/** Keeps the navigation alive when a view fails, as when an upgrade has replaced its script. */
export class ErrorBoundary extends Component<Props, { hasCrashed: boolean }> {
  override state = { hasCrashed: false };

  static getDerivedStateFromError() {
    return { hasCrashed: true };
  }

  override componentDidUpdate({ place }: Props) {
    if (place !== this.props.place && this.state.hasCrashed) this.setState({ hasCrashed: false });
  }

  override render() {
    if (!this.state.hasCrashed) return this.props.children;
    return (
      <Empty title="This view could not be shown">
        <button onClick={() => location.reload()}>Load it again</button>
      </Empty>
    );
  }
}
