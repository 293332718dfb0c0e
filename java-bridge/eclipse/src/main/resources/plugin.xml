<?xml version="1.0" encoding="UTF-8"?>
<?eclipse version="3.4"?>
<plugin>
  <extension point="org.eclipse.ui.commands">
    <command id="sammy.eclipse.sample" name="Sample with Sammy..." defaultHandler="sammy.eclipse.SampleHandler"
        description="Compute a smallest t-wise sample of the open or selected feature model"/>
    <command id="sammy.eclipse.check" name="Check Proof with Sammy" defaultHandler="sammy.eclipse.CheckHandler"
        description="Check a sample's files and the proof of its lower bound against the feature model"/>
  </extension>

  <extension point="org.eclipse.ui.commandImages">
    <image commandId="sammy.eclipse.sample" icon="icons/sammy.png"/>
    <image commandId="sammy.eclipse.check" icon="icons/sammy.png"/>
  </extension>

  <extension point="org.eclipse.ui.handlers">
    <handler commandId="de.ovgu.featureide.ui.commands.productGenerator" class="sammy.eclipse.ProductGeneratorHandler">
      <!-- Any condition outranks FeatureIDE's handler, which has none. -->
      <activeWhen>
        <with variable="selection">
          <instanceof value="org.eclipse.jface.viewers.IStructuredSelection"/>
        </with>
      </activeWhen>
    </handler>
  </extension>

  <extension point="org.eclipse.core.expressions.propertyTesters">
    <propertyTester id="sammy.eclipse.modelTester" class="sammy.eclipse.ModelTester" type="java.lang.Object"
        namespace="sammy.eclipse" properties="hasModel,hasFeatureIdeMenu"/>
  </extension>

  <extension point="org.eclipse.core.expressions.definitions">
    <definition id="sammy.eclipse.modelClicked">
      <with variable="activeMenuSelection">
        <count value="1"/>
        <iterate ifEmpty="false">
          <test property="sammy.eclipse.hasModel" forcePluginActivation="true"/>
        </iterate>
      </with>
    </definition>
    <definition id="sammy.eclipse.modelEdited">
      <with variable="activeEditorInput">
        <instanceof value="org.eclipse.ui.IFileEditorInput"/>
        <test property="sammy.eclipse.hasModel" forcePluginActivation="true"/>
      </with>
    </definition>
  </extension>

  <extension point="org.eclipse.ui.menus">
    <menuContribution locationURI="popup:de.ovgu.featureide.fm.ui.menus.popupMenu?after=de.ovgu.featureide.fm.ui.actions.productGenerator">
      <command commandId="sammy.eclipse.sample">
        <visibleWhen checkEnabled="false"><reference definitionId="sammy.eclipse.modelClicked"/></visibleWhen>
      </command>
    </menuContribution>

    <!-- Only FeatureIDE projects have that submenu. -->
    <menuContribution locationURI="popup:org.eclipse.ui.popup.any?before=additions">
      <command commandId="sammy.eclipse.sample">
        <visibleWhen checkEnabled="false">
          <and>
            <reference definitionId="sammy.eclipse.modelClicked"/>
            <with variable="activeMenuSelection">
              <iterate>
                <not><test property="sammy.eclipse.hasFeatureIdeMenu" forcePluginActivation="true"/></not>
              </iterate>
            </with>
          </and>
        </visibleWhen>
      </command>
    </menuContribution>

    <menuContribution locationURI="popup:org.eclipse.ui.popup.any?before=additions">
      <command commandId="sammy.eclipse.check">
        <visibleWhen checkEnabled="false">
          <with variable="activeMenuSelection">
            <count value="1"/>
            <iterate ifEmpty="false">
              <adapt type="org.eclipse.core.resources.IResource">
                <or>
                  <test property="org.eclipse.core.resources.name" value="sammy-report*.json"/>
                  <test property="org.eclipse.core.resources.name" value="sammy-report*.html"/>
                </or>
              </adapt>
            </iterate>
          </with>
        </visibleWhen>
      </command>
    </menuContribution>

    <!-- FeatureIDE's diagram editor lets nobody add to its context menu. -->
    <menuContribution locationURI="menu:project?after=additions">
      <command commandId="sammy.eclipse.sample">
        <visibleWhen checkEnabled="false"><reference definitionId="sammy.eclipse.modelEdited"/></visibleWhen>
      </command>
    </menuContribution>
    <menuContribution locationURI="toolbar:org.eclipse.ui.main.toolbar?after=additions">
      <toolbar id="sammy.eclipse.toolbar" label="Sammy">
        <command commandId="sammy.eclipse.sample" tooltip="Sample with Sammy...">
          <visibleWhen checkEnabled="false"><reference definitionId="sammy.eclipse.modelEdited"/></visibleWhen>
        </command>
      </toolbar>
    </menuContribution>
  </extension>

  <extension point="org.eclipse.ui.preferencePages">
    <page id="sammy.eclipse.preferences" name="Sammy" class="sammy.eclipse.SammyPreferencePage"/>
  </extension>
</plugin>
