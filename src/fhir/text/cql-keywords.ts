/** CQL's keywords, for the server that reads CQL and the web app that colours it. */
export const CQL_KEYWORDS: ReadonlySet<string> = new Set(
  `after aggregate all and as asc ascending before between by called case cast Choice code codesystem
  codesystems collapse concept contains context convert date day days default define desc descending
  difference display distinct div duration during else end ends except exists expand false flatten
  fluent from function hour hours if implies in include included includes intersect Interval is less
  let library List maximum meets millisecond milliseconds minimum minute minutes mod month months
  more not null occurs of on or overlaps parameter per point predecessor private properly public
  return returns same second seconds singleton sort start starting starts successor such than that
  then time timezoneoffset to true Tuple union using valueset version week weeks when where width
  with within without xor year years`.split(/\s+/),
);
