<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>Air</name>
    <type>FOM</type>
    <version>1.0</version>
    <description>A small FOM for an example. Its fields have RPR's names, so dead reckoning and the servers can read them.</description>
  </modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Aircraft</name>
        <sharing>PublishSubscribe</sharing>
        <semantics>Something that flies.</semantics>
        <attribute>
          <name>EntityIdentifier</name>
          <dataType>EntityNumbers</dataType>
          <updateType>Static</updateType>
          <sharing>PublishSubscribe</sharing>
          <transportation>HLAreliable</transportation>
          <semantics>What others call it when they ask a server about it.</semantics>
        </attribute>
        <attribute>
          <name>Spatial</name>
          <dataType>Spatial</dataType>
          <updateType>Conditional</updateType>
          <sharing>PublishSubscribe</sharing>
          <transportation>HLAbestEffort</transportation>
          <semantics>Where it was at the last update, and how it went on from there.</semantics>
        </attribute>
      </objectClass>
    </objectClass>
  </objects>
  <dataTypes>
    <simpleDataTypes>
      <simpleData>
        <name>Length</name>
        <representation>HLAfloat64BE</representation>
        <units>meter (m)</units>
        <semantics>A coordinate.</semantics>
      </simpleData>
      <simpleData>
        <name>Angle</name>
        <representation>HLAfloat32BE</representation>
        <units>radian (rad)</units>
        <semantics>An Euler angle.</semantics>
      </simpleData>
      <simpleData>
        <name>Speed</name>
        <representation>HLAfloat32BE</representation>
        <units>meter per second (m/s)</units>
        <semantics>A part of a velocity.</semantics>
      </simpleData>
      <simpleData>
        <name>TurnRate</name>
        <representation>HLAfloat32BE</representation>
        <units>radian per second (rad/s)</units>
        <semantics>How fast it turns about one axis.</semantics>
      </simpleData>
    </simpleDataTypes>
    <enumeratedDataTypes>
      <enumeratedData>
        <name>Algorithm</name>
        <representation>HLAoctet</representation>
        <semantics>Two of the dead-reckoning algorithms of DIS.</semantics>
        <enumerator><name>RPW</name><value>3</value></enumerator>
        <enumerator><name>RPB</name><value>7</value></enumerator>
      </enumeratedData>
    </enumeratedDataTypes>
    <fixedRecordDataTypes>
      <fixedRecordData>
        <name>ProgramNumbers</name>
        <encoding>HLAfixedRecord</encoding>
        <semantics>Names a simulation program.</semantics>
        <field><name>SiteID</name><dataType>HLAoctetPairBE</dataType></field>
        <field><name>ApplicationID</name><dataType>HLAoctetPairBE</dataType></field>
      </fixedRecordData>
      <fixedRecordData>
        <name>EntityNumbers</name>
        <encoding>HLAfixedRecord</encoding>
        <semantics>Names an entity of a program.</semantics>
        <field><name>FederateIdentifier</name><dataType>ProgramNumbers</dataType></field>
        <field><name>EntityNumber</name><dataType>HLAoctetPairBE</dataType></field>
      </fixedRecordData>
      <fixedRecordData>
        <name>Position</name>
        <encoding>HLAfixedRecord</encoding>
        <semantics>Earth-centred and earth-fixed.</semantics>
        <field><name>X</name><dataType>Length</dataType></field>
        <field><name>Y</name><dataType>Length</dataType></field>
        <field><name>Z</name><dataType>Length</dataType></field>
      </fixedRecordData>
      <fixedRecordData>
        <name>Orientation</name>
        <encoding>HLAfixedRecord</encoding>
        <semantics>Against the axes of the earth.</semantics>
        <field><name>Psi</name><dataType>Angle</dataType></field>
        <field><name>Theta</name><dataType>Angle</dataType></field>
        <field><name>Phi</name><dataType>Angle</dataType></field>
      </fixedRecordData>
      <fixedRecordData>
        <name>Velocity</name>
        <encoding>HLAfixedRecord</encoding>
        <semantics>In the axes that the algorithm names.</semantics>
        <field><name>XVelocity</name><dataType>Speed</dataType></field>
        <field><name>YVelocity</name><dataType>Speed</dataType></field>
        <field><name>ZVelocity</name><dataType>Speed</dataType></field>
      </fixedRecordData>
      <fixedRecordData>
        <name>Turning</name>
        <encoding>HLAfixedRecord</encoding>
        <semantics>About the axes of the body.</semantics>
        <field><name>XAngularVelocity</name><dataType>TurnRate</dataType></field>
        <field><name>YAngularVelocity</name><dataType>TurnRate</dataType></field>
        <field><name>ZAngularVelocity</name><dataType>TurnRate</dataType></field>
      </fixedRecordData>
      <fixedRecordData>
        <name>Movement</name>
        <encoding>HLAfixedRecord</encoding>
        <semantics>A place and the rates to go on with.</semantics>
        <field><name>WorldLocation</name><dataType>Position</dataType></field>
        <field><name>IsFrozen</name><dataType>HLAboolean</dataType></field>
        <field><name>Orientation</name><dataType>Orientation</dataType></field>
        <field><name>VelocityVector</name><dataType>Velocity</dataType></field>
        <field><name>AngularVelocity</name><dataType>Turning</dataType></field>
      </fixedRecordData>
    </fixedRecordDataTypes>
    <variantRecordDataTypes>
      <variantRecordData>
        <name>Spatial</name>
        <discriminant>Algorithm</discriminant>
        <dataType>Algorithm</dataType>
        <alternative>
          <enumerator>RPW</enumerator>
          <name>SpatialRPW</name>
          <dataType>Movement</dataType>
        </alternative>
        <alternative>
          <enumerator>RPB</enumerator>
          <name>SpatialRPB</name>
          <dataType>Movement</dataType>
        </alternative>
        <encoding>HLAvariantRecord</encoding>
        <semantics>A movement in world axes, which goes straight on, or in body axes, which follows a turn.</semantics>
      </variantRecordData>
    </variantRecordDataTypes>
  </dataTypes>
</objectModel>
