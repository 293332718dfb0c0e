<feature_model name="Phone">
<feature_tree>
:r Phone (phone)
	:m Screen (screen)
		:g [1,1]
			: Monochrome (mono)
			: Colour (colour)
	:o GPS (gps)
	:o Media (media)
		:g [1,*]
			: Camera (camera)
			: Radio (radio)
</feature_tree>
<constraints>
c1: ~camera or colour
c2: ~gps or ~mono
</constraints>
</feature_model>
