<?xml version="1.0" encoding="UTF-8"?>
<?eclipse version="3.4"?>
<plugin>
  <extension point="org.eclipse.ui.commands">
    <command id="sammy.eclipse.sample" name="Sample with Sammy..." defaultHandler="sammy.eclipse.SampleHandler"
        description="Compute a smallest pairwise sample of the selected feature model"/>
  </extension>

  <extension point="org.eclipse.core.expressions.propertyTesters">
    <propertyTester id="sammy.eclipse.modelTester" class="sammy.eclipse.ModelTester"
        type="org.eclipse.core.resources.IResource" namespace="sammy.eclipse" properties="hasModel"/>
  </extension>

  <extension point="org.eclipse.ui.menus">
    <menuContribution locationURI="popup:org.eclipse.ui.popup.any?before=additions">
      <command commandId="sammy.eclipse.sample">
        <visibleWhen checkEnabled="false">
          <with variable="activeMenuSelection">
            <count value="1"/>
            <iterate ifEmpty="false">
              <adapt type="org.eclipse.core.resources.IResource">
                <!-- The cheap tests come first, so that other menus never load FeatureIDE. -->
                <or>
                  <instanceof value="org.eclipse.core.resources.IProject"/>
                  <test property="org.eclipse.core.resources.extension" value="xml"/>
                  <test property="org.eclipse.core.resources.extension" value="uvl"/>
                  <test property="org.eclipse.core.resources.extension" value="dimacs"/>
                  <test property="org.eclipse.core.resources.extension" value="velvet"/>
                  <test property="org.eclipse.core.resources.extension" value="m"/>
                </or>
                <test property="sammy.eclipse.hasModel" forcePluginActivation="true"/>
              </adapt>
            </iterate>
          </with>
        </visibleWhen>
      </command>
    </menuContribution>
  </extension>

  <extension point="org.eclipse.ui.preferencePages">
    <page id="sammy.eclipse.preferences" name="Sammy" class="sammy.eclipse.SammyPreferencePage"/>
  </extension>
</plugin>
