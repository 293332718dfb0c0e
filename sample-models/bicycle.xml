<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<featureModel>
	<struct>
		<and abstract="true" mandatory="true" name="Bicycle">
			<alt abstract="true" mandatory="true" name="Frame">
				<feature name="City"/>
				<feature name="Racing"/>
				<feature name="Mountain"/>
			</alt>
			<alt abstract="true" mandatory="true" name="Brakes">
				<feature name="RimBrakes"/>
				<feature name="DiscBrakes"/>
			</alt>
			<feature name="Motor">
				<description>Electric assistance up to 25 km/h.</description>
			</feature>
			<feature name="Lights"/>
			<or abstract="true" name="Luggage">
				<feature name="Rack"/>
				<feature name="Basket"/>
			</or>
			<feature name="ChildSeat"/>
		</and>
	</struct>
	<constraints>
		<rule>
			<imp><var>Motor</var><conj><var>DiscBrakes</var><var>Lights</var></conj></imp>
		</rule>
		<rule>
			<imp><var>ChildSeat</var><var>Rack</var></imp>
		</rule>
		<rule>
			<imp><var>Racing</var><not><var>Luggage</var></not></imp>
		</rule>
	</constraints>
</featureModel>
