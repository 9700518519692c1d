// Invented to show Canonry. Not for clinical use.
library DischargeHydrationLogic version '1.1.0'

using FHIR version '4.0.1'

include HydrationCheck version '1.1.0'

parameter "Measurement Period" Interval<DateTime>
  default Interval[@2026-01-01T00:00:00.000Z, @2027-01-01T00:00:00.000Z)

context Patient

define "Last Stay":
  Last(
    [Encounter] E
      where E.class.code.value = 'IMP' and E.period.end.value during "Measurement Period"
      sort by period.end.value
  )

define "Day Before Discharge":
  date from "Last Stay".period.end.value - 1 day

define "Intake Before Discharge":
  Sum(
    [Observation: HydrationCheck."Drinks"] Drink
      where date from (Drink.effective as dateTime).value = "Day Before Discharge"
      return all (Drink.value as Quantity).value.value
  )

define "Initial Population":
  "Last Stay" is not null and AgeInYearsAt(date from start of "Measurement Period") >= 18

define "Denominator":
  "Initial Population"

// A patient who came on that day had only a part of it to drink in.
define "Denominator Exclusion":
  date from "Last Stay".period.start.value >= "Day Before Discharge"

define "Numerator":
  "Intake Before Discharge" >= HydrationCheck."Daily Target"
