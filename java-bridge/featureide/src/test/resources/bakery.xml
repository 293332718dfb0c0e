<?xml version="1.0" encoding="UTF-8"?>
<featureModel>
  <struct>
    <and abstract="true" name="Bäckerei">
      <alt abstract="true" mandatory="true" name="Teig">
        <feature name="Weizen"/>
        <feature name="Roggen"/>
        <feature name="Dinkel"/>
      </alt>
      <or abstract="true" name="Körner">
        <feature name="Mohn"/>
        <feature name="Kürbis Kerne"/>
      </or>
      <feature name="süß"/>
    </and>
  </struct>
  <constraints>
    <rule><imp><var>süß</var><not><var>Roggen</var></not></imp></rule>
  </constraints>
</featureModel>
