<?xml version="1.0" encoding="UTF-8"?>
<Registry xmlns="http://www.openoandm.org/ws-cir/">
  <ID>Main</ID>
  <Description languageID="en">All names</Description>
  <Category>
    <ID>Asset</ID>
    <CategorySourceID>Site</CategorySourceID>
    <Entry>
      <IDInSource>Tank 1/Level</IDInSource>
      <SourceID>daisd</SourceID>
      <CIRID>0a1b2c3d-0000-4000-8000-000000000001</CIRID>
    </Entry>
    <Entry>
      <IDInSource schemeID="tag">LT-1</IDInSource>
      <SourceID>EMS</SourceID>
      <CIRID>0A1B2C3D-0000-4000-8000-000000000001</CIRID>
      <Name>Füllstand</Name>
      <Property>
        <ID>Span</ID>
        <PropertyValue><Value>10.5</Value><UnitOfMeasure>m</UnitOfMeasure></PropertyValue>
        <PropertyValue><Key>old</Key><Value>9</Value></PropertyValue>
        <DataType>double</DataType>
      </Property>
      <Property>
        <ID>Installed</ID>
        <PropertyValue><Value>2020-01-02T03:04:05Z</Value></PropertyValue>
        <DataType>dateTime</DataType>
      </Property>
      <Property>
        <ID>Manual</ID>
        <PropertyValue><Value>urn:manual:1</Value></PropertyValue>
        <DataType>anyURI</DataType>
      </Property>
    </Entry>
  </Category>
</Registry>
