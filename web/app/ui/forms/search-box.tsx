import { useEffect, useRef, useState } from 'react';
import { useLocation, useNavigationType, NavigationType } from 'react-router';

interface Props {
  label: string;
  placeholder?: string;
  value: string;
  onChange: (value: string) => void;
}

/** The address follows the typing a moment later, so the box keeps its own text meanwhile. */
export function SearchBox({ label, placeholder = label, value, onChange }: Props) {
  const [text, setText] = useState(value);
  const box = useRef<HTMLInputElement>(null);
  const { key } = useLocation();
  const navigation = useNavigationType();
  useEffect(() => {
    if (navigation !== NavigationType.Replace || document.activeElement !== box.current)
      setText(value);
  }, [key]);
  return (
    <input
      ref={box}
      type="search"
      aria-label={label}
      placeholder={placeholder}
      value={text}
      onChange={({ target }) => {
        setText(target.value);
        onChange(target.value);
      }}
    />
  );
}
