<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model id="features">
    <notes><p xmlns="http://www.w3.org/1999/xhtml">x decays into t at the rate 0.5, and pi is their sum.</p></notes>
    <listOfFunctionDefinitions>
      <functionDefinition id="product"><math xmlns="http://www.w3.org/1998/Math/MathML">
        <lambda><bvar><ci>a</ci></bvar><bvar><ci>x</ci></bvar><apply><times/><ci>a</ci><ci>x</ci></apply></lambda>
      </math></functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments><compartment id="cell" size="2"/></listOfCompartments>
    <listOfSpecies>
      <species id="x" compartment="cell" initialAmount="1" hasOnlySubstanceUnits="true"/>
      <species id="t" compartment="cell" initialConcentration="0"/>
      <species id="pi" compartment="cell"/>
      <species id="fuel" compartment="cell" initialAmount="2" boundaryCondition="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="99"/>
      <parameter id="start" value="3"/>
      <parameter id="clock" value="0" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="x"><math xmlns="http://www.w3.org/1998/Math/MathML">
        <apply><times/><ci>start</ci><ci>cell</ci></apply>
      </math></initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="pi"><math xmlns="http://www.w3.org/1998/Math/MathML">
        <apply><plus/><apply><divide/><ci>x</ci><ci>cell</ci></apply><ci>t</ci></apply>
      </math></assignmentRule>
      <rateRule variable="clock"><math xmlns="http://www.w3.org/1998/Math/MathML">
        <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">now</csymbol>
      </math></rateRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="decay" reversible="false">
        <listOfReactants><speciesReference species="x"/><speciesReference species="fuel"/></listOfReactants>
        <listOfProducts><speciesReference species="t" stoichiometry="2"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><ci>product</ci><ci>k</ci><apply><times/><ci>x</ci><ci>fuel</ci></apply></apply>
          </math>
          <listOfParameters><parameter id="k" value="0.5"/></listOfParameters>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
