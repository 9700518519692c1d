# An invented guide. fsh-generated/resources is what fsh-sushi 3.21.1 made of it.
id: example.fluids
canonical: http://example.org/fluids
name: Fluids
title: Fluids (invented)
description: An invented guide for tests. It is no clinical advice.
status: draft
version: 1.10.0
fhirVersion: 4.0.1
copyrightYear: 2026+
releaseLabel: ci-build
publisher:
  name: Example Hospital
  url: http://example.org
jurisdiction: urn:iso:std:iso:3166#NZ
