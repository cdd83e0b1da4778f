<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <!-- A leaks from a vesicle into a bath 1e12 times its size, until an event closes the pore.
       P is made in a cell that grows, and that divides at twice its size. -->
  <model>
    <listOfCompartments>
      <compartment id="vesicle" size="1e-12" constant="true"/>
      <compartment id="bath" size="1" constant="true"/>
      <compartment id="cell" size="3" constant="false"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="vesicle" initialConcentration="8"/>
      <species id="B" compartment="bath" initialConcentration="0"/>
      <species id="P" compartment="cell" initialConcentration="2"/>
      <species id="Q" compartment="cell" initialAmount="0" hasOnlySubstanceUnits="true"/>
      <species id="R" compartment="cell" initialConcentration="0"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="pore" value="0.5" constant="false"/>
      <parameter id="low" value="2" constant="true"/>
    </listOfParameters>
    <listOfRules>
      <rateRule variable="cell"><math><cn>1</cn></math></rateRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="leak" reversible="false">
        <listOfReactants><speciesReference species="A" stoichiometry="1"/></listOfReactants>
        <listOfProducts><speciesReference species="B" stoichiometry="1"/></listOfProducts>
        <kineticLaw><math><apply><times/><ci>vesicle</ci><ci>pore</ci><ci>A</ci></apply></math></kineticLaw>
      </reaction>
      <reaction id="making" reversible="false">
        <listOfProducts><speciesReference species="P" stoichiometry="1"/></listOfProducts>
        <kineticLaw><math><cn>5</cn></math></kineticLaw>
      </reaction>
    </listOfReactions>
    <listOfEvents>
      <event id="closing" useValuesFromTriggerTime="true">
        <trigger initialValue="true" persistent="true"><math><apply><lt/><ci>A</ci><ci>low</ci></apply></math></trigger>
        <delay><math><cn>0</cn></math></delay>
        <listOfEventAssignments><eventAssignment variable="pore"><math><cn>0</cn></math></eventAssignment></listOfEventAssignments>
      </event>
      <event id="marking" useValuesFromTriggerTime="true">
        <trigger initialValue="true" persistent="true"><math><apply><geq/><ci>cell</ci><cn>6</cn></apply></math></trigger>
        <priority><math><cn>1</cn></math></priority>
        <listOfEventAssignments>
          <eventAssignment variable="Q"><math><ci>cell</ci></math></eventAssignment>
          <eventAssignment variable="R"><math><ci>P</ci></math></eventAssignment>
        </listOfEventAssignments>
      </event>
      <event id="division" useValuesFromTriggerTime="false">
        <trigger initialValue="true" persistent="false"><math><apply><geq/><ci>cell</ci><cn>6</cn></apply></math></trigger>
        <priority><math><cn>2</cn></math></priority>
        <listOfEventAssignments>
          <eventAssignment variable="cell"><math><apply><divide/><ci>cell</ci><cn>2</cn></apply></math></eventAssignment>
        </listOfEventAssignments>
      </event>
    </listOfEvents>
  </model>
</sbml>
