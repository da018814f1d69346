<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:c="urn:cim#">
<c:Bay r:ID="_b"><c:IdentifiedObject.name>B</c:IdentifiedObject.name></c:Bay>
<c:Breaker r:ID="_q"><c:IdentifiedObject.mRID>q</c:IdentifiedObject.mRID><c:Equipment.EquipmentContainer r:resource="#_b"/><c:Switch.open>false</c:Switch.open><c:X.link r:resource="#_b"/><c:X.link r:resource="#_none"/><c:X.dates><c:Dates><c:Dates.made>2020-05-01T00:00:00Z</c:Dates.made></c:Dates></c:X.dates></c:Breaker>
<c:Analog r:ID="_a"><c:Measurement.PowerSystemResource r:resource="#_q"/><c:Measurement.unitSymbol r:resource="urn:cim#UnitSymbol.A"/><c:Analog.maxValue>8.5</c:Analog.maxValue></c:Analog>
<c:AnalogValue r:about="urn:uuid:v"><c:AnalogValue.Analog r:resource="#_a"/><c:AnalogValue.value>1</c:AnalogValue.value></c:AnalogValue>
</r:RDF>
<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:c="urn:cim#">
<c:Breaker r:about="#_q"><c:Switch.open>true</c:Switch.open><c:X.step>2</c:X.step></c:Breaker></r:RDF>
