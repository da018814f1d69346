<?xml version="1.0" encoding="UTF-8"?>
<!-- Entries with one CIRID are one asset. Those of source "daisd" name its node in the plant. -->
<Registry xmlns="http://www.openoandm.org/ws-cir/">
  <ID>Water works</ID>
  <Category>
    <ID>Asset</ID>
    <CategorySourceID>daisd</CategorySourceID>
    <Entry>
      <IDInSource>WW</IDInSource><SourceID>EMS</SourceID>
      <Name>Water works RTU</Name>
    </Entry>

    <Entry>
      <IDInSource>Intake/LT-101</IDInSource><SourceID>daisd</SourceID>
      <CIRID>6c0f7a52-3d41-4c0e-9a51-0b6de1f0a101</CIRID>
    </Entry>
    <Entry>
      <IDInSource>WW_RAW_LVL</IDInSource><SourceID>EMS</SourceID>
      <CIRID>6c0f7a52-3d41-4c0e-9a51-0b6de1f0a101</CIRID>
      <Property><ID>ParentEntityID</ID><PropertyValue><Value>WW</Value></PropertyValue></Property>
    </Entry>
    <Entry>
      <IDInSource>10004711</IDInSource><SourceID>Maintenance</SourceID>
      <CIRID>6c0f7a52-3d41-4c0e-9a51-0b6de1f0a101</CIRID>
      <Name>Wet well level</Name>
      <Property><ID>ServiceDays</ID><PropertyValue><Value>365</Value></PropertyValue><DataType>integer</DataType></Property>
    </Entry>

    <Entry>
      <IDInSource>Intake/FT-102</IDInSource><SourceID>daisd</SourceID>
      <CIRID>1e9b44d7-80aa-4f2b-b3c6-52c1a7e0a102</CIRID>
    </Entry>
    <Entry>
      <IDInSource>WW_RAW_FLOW</IDInSource><SourceID>EMS</SourceID>
      <CIRID>1e9b44d7-80aa-4f2b-b3c6-52c1a7e0a102</CIRID>
      <Property><ID>ParentEntityID</ID><PropertyValue><Value>WW</Value></PropertyValue></Property>
    </Entry>
    <Entry>
      <IDInSource>10004712</IDInSource><SourceID>Maintenance</SourceID>
      <CIRID>1e9b44d7-80aa-4f2b-b3c6-52c1a7e0a102</CIRID>
      <Name>Raw water flow</Name>
      <Property><ID>ServiceDays</ID><PropertyValue><Value>365</Value></PropertyValue><DataType>integer</DataType></Property>
    </Entry>

    <Entry>
      <IDInSource>Dosing/AIC-301.SP</IDInSource><SourceID>daisd</SourceID>
      <CIRID>a4d2c6e9-17f3-4b85-8e02-9f3b60d4a301</CIRID>
    </Entry>
    <Entry>
      <IDInSource>WW_CL2_SP</IDInSource><SourceID>EMS</SourceID>
      <CIRID>a4d2c6e9-17f3-4b85-8e02-9f3b60d4a301</CIRID>
      <Property><ID>ParentEntityID</ID><PropertyValue><Value>WW</Value></PropertyValue></Property>
    </Entry>

    <Entry>
      <IDInSource>High lift/PT-501</IDInSource><SourceID>daisd</SourceID>
      <CIRID>58e1b0c3-c29d-47a6-a1f8-e47d2b95a501</CIRID>
    </Entry>
    <Entry>
      <IDInSource>WW_NET_PRES</IDInSource><SourceID>EMS</SourceID>
      <CIRID>58e1b0c3-c29d-47a6-a1f8-e47d2b95a501</CIRID>
      <Property><ID>ParentEntityID</ID><PropertyValue><Value>WW</Value></PropertyValue></Property>
    </Entry>
    <Entry>
      <IDInSource>10004790</IDInSource><SourceID>Maintenance</SourceID>
      <CIRID>58e1b0c3-c29d-47a6-a1f8-e47d2b95a501</CIRID>
      <Name>Network pressure</Name>
      <Property><ID>ServiceDays</ID><PropertyValue><Value>365</Value></PropertyValue><DataType>integer</DataType></Property>
    </Entry>

    <Entry>
      <IDInSource>P-510</IDInSource><SourceID>daisd</SourceID>
      <CIRID>d37a9f16-6b04-4e79-bc3d-2a80c5f1a510</CIRID>
    </Entry>
    <Entry>
      <IDInSource>WW_HLP1</IDInSource><SourceID>EMS</SourceID>
      <CIRID>d37a9f16-6b04-4e79-bc3d-2a80c5f1a510</CIRID>
      <Property><ID>ParentEntityID</ID><PropertyValue><Value>WW</Value></PropertyValue></Property>
    </Entry>
    <Entry>
      <IDInSource>10002051</IDInSource><SourceID>Maintenance</SourceID>
      <CIRID>d37a9f16-6b04-4e79-bc3d-2a80c5f1a510</CIRID>
      <Name>High lift pump 1</Name>
      <Property><ID>ServiceDays</ID><PropertyValue><Value>180</Value></PropertyValue><DataType>integer</DataType></Property>
    </Entry>
  </Category>
</Registry>
