CodeSystem: Drinks
Id: drinks
Title: "Drinks"
Description: "Invented codes."
* ^caseSensitive = true
* #water "Water"
* #tea "Tea"

ValueSet: ClearDrinks
Id: clear-drinks
Title: "Clear drinks"
Description: "An invented value set."
* Drinks#water

Instance: Fluids
InstanceOf: Library
Usage: #definition
Title: "Fluids"
Description: "Invented logic."
* name = "Fluids"
* status = #active
* type = http://terminology.hl7.org/CodeSystem/library-type#logic-library
* content.id = "ig-loader-Fluids.cql"

Instance: Intake
InstanceOf: Measure
Usage: #definition
Title: "Intake"
Description: "An invented measure."
* name = "Intake"
* status = #active
* library = Canonical(Fluids)

Instance: thirsty
InstanceOf: Patient
Usage: #example
Description: "An invented patient."
* active = true
