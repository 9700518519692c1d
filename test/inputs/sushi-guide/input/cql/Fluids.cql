library Fluids version '0.1.0'

valueset "Clear drinks": 'http://example.org/fluids/ValueSet/clear-drinks'

define "Target in mL": 2000
