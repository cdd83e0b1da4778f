<?xml version="1.0" encoding="UTF-8"?>
<!-- Calcium enters and leaves the cytosol, is pumped into a store a fifth its size, and
     opens the channels that release it from there. It starts at rest. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="two_pools">
    <listOfFunctionDefinitions>
      <functionDefinition id="hill"><math xmlns="http://www.w3.org/1998/Math/MathML"><lambda>
        <bvar><ci>c</ci></bvar><bvar><ci>K</ci></bvar><bvar><ci>n</ci></bvar>
        <apply><divide/>
          <apply><power/><ci>c</ci><ci>n</ci></apply>
          <apply><plus/><apply><power/><ci>K</ci><ci>n</ci></apply><apply><power/><ci>c</ci><ci>n</ci></apply></apply>
        </apply>
      </lambda></math></functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments>
      <compartment id="cytosol" size="1" constant="true"/>
      <compartment id="store" size="0.2" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="Ca" compartment="cytosol" initialConcentration="0.2971" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="Ca_store" compartment="store" initialConcentration="10.6998" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="stimulus" value="0.27" constant="true"/>
      <parameter id="basal" value="1" constant="true"/>
      <parameter id="stimulated" value="7.3" constant="true"/>
      <parameter id="k_efflux" value="10" constant="true"/>
      <parameter id="V_pump" value="65" constant="true"/>
      <parameter id="K_pump" value="1" constant="true"/>
      <parameter id="V_release" value="500" constant="true"/>
      <parameter id="K_store" value="10" constant="true"/>
      <parameter id="K_open" value="0.9" constant="true"/>
      <parameter id="k_leak" value="1" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="influx" name="Influx" reversible="false">
        <listOfProducts><speciesReference species="Ca" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/>
          <ci>cytosol</ci><apply><plus/><ci>basal</ci><apply><times/><ci>stimulated</ci><ci>stimulus</ci></apply></apply>
        </apply></math></kineticLaw>
      </reaction>
      <reaction id="efflux" name="Efflux" reversible="false">
        <listOfReactants><speciesReference species="Ca" stoichiometry="1" constant="true"/></listOfReactants>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/>
          <ci>cytosol</ci><ci>k_efflux</ci><ci>Ca</ci>
        </apply></math></kineticLaw>
      </reaction>
      <reaction id="pump" name="Uptake into the store" reversible="false">
        <listOfReactants><speciesReference species="Ca" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="Ca_store" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/>
          <ci>cytosol</ci><ci>V_pump</ci><apply><ci>hill</ci><ci>Ca</ci><ci>K_pump</ci><cn>2</cn></apply>
        </apply></math></kineticLaw>
      </reaction>
      <reaction id="release" name="Release from the store" reversible="false">
        <listOfReactants><speciesReference species="Ca_store" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="Ca" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/>
          <ci>cytosol</ci><ci>V_release</ci>
          <apply><ci>hill</ci><ci>Ca_store</ci><ci>K_store</ci><cn>2</cn></apply>
          <apply><ci>hill</ci><ci>Ca</ci><ci>K_open</ci><cn>4</cn></apply>
        </apply></math></kineticLaw>
      </reaction>
      <reaction id="leak" name="Leak from the store" reversible="false">
        <listOfReactants><speciesReference species="Ca_store" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="Ca" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/>
          <ci>store</ci><ci>k_leak</ci><ci>Ca_store</ci>
        </apply></math></kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
