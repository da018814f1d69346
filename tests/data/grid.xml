<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:cim="http://iec.ch/TC57/CIM100#">
  <cim:Substation rdf:ID="_00000000-0000-4000-8000-000000000001">
    <cim:IdentifiedObject.name>Sør</cim:IdentifiedObject.name>
  </cim:Substation>
  <cim:Breaker rdf:ID="_b1">
    <cim:IdentifiedObject.name>Q1</cim:IdentifiedObject.name>
    <cim:Equipment.EquipmentContainer rdf:resource="#_00000000-0000-4000-8000-000000000001"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.ratedCurrent>630</cim:Switch.ratedCurrent>
    <cim:PowerSystemResource.Assets rdf:resource="#_x1"/>
    <cim:PowerSystemResource.Assets rdf:resource="#_x2"/>
  </cim:Breaker>
  <cim:Terminal rdf:ID="_t1">
    <cim:IdentifiedObject.name>1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_b1"/>
  </cim:Terminal>
  <cim:Terminal rdf:ID="_t2">
    <cim:IdentifiedObject.name>2</cim:IdentifiedObject.name>
    <cim:Terminal.ConductingEquipment rdf:resource="#_b1"/>
  </cim:Terminal>
  <cim:Analog rdf:ID="_a1">
    <cim:IdentifiedObject.name>I</cim:IdentifiedObject.name>
    <cim:Measurement.Terminal rdf:resource="#_t1"/>
    <cim:Measurement.unitSymbol rdf:resource="http://iec.ch/TC57/CIM100#UnitSymbol.A"/>
    <cim:Measurement.unitMultiplier rdf:resource="http://iec.ch/TC57/CIM100#UnitMultiplier.k"/>
    <cim:Analog.maxValue>800</cim:Analog.maxValue>
  </cim:Analog>
  <cim:Asset rdf:ID="_x1">
    <cim:Asset.serialNumber>12345</cim:Asset.serialNumber>
    <cim:Asset.lifecycleDate>
      <cim:LifecycleDate>
        <cim:LifecycleDate.installationDate>2020-05-01T00:00:00Z</cim:LifecycleDate.installationDate>
      </cim:LifecycleDate>
    </cim:Asset.lifecycleDate>
  </cim:Asset>
</rdf:RDF>
