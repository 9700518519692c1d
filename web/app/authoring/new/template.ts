/** How a new artifact of one kind begins. */
export interface Template {
  label: string;
}
