// Invented to show Canonry. Not for clinical use.
library HydrationCheck version '1.1.0'

using Ward version '1.0.0'

valueset "Drinks": 'http://example.org/hydration/ValueSet/Drinks'

// What a patient should drink in a day, in millilitres.
parameter "Daily Target" Integer default 1200

context Patient

define "Intake Today":
  Coalesce(Sum([FluidIntake: "Drinks"] I where date from I.taken = Today() return all I.millilitres), 0)

define "Needs Reminder":
  "Intake Today" < "Daily Target"
