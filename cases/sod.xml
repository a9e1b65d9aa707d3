<!-- sod.yaml as a Teuchos parameter list in XML. -->
<ParameterList name="sod">
  <ParameterList name="problem">
    <Parameter name="equation" type="string" value="euler"/>
    <Parameter name="domain" type="Array(double)" value="{0, 1}"/>
    <Parameter name="boundary" type="string" value="dirichlet"/>
    <ParameterList name="initial">
      <Parameter name="density" type="string" value="x &lt; 0.5 ? 1 : 0.125"/>
      <Parameter name="velocity" type="double" value="0"/>
      <Parameter name="pressure" type="string" value="x &lt; 0.5 ? 1 : 0.1"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="time">
    <Parameter name="end" type="double" value="0.2"/>
    <Parameter name="steps" type="int" value="500"/>
  </ParameterList>
  <ParameterList name="levels">
    <Parameter name="elements" type="Array(int)" value="{50, 100, 200}"/>
    <Parameter name="degree" type="int" value="6"/>
    <Parameter name="nodes" type="Array(int)" value="{2, 3, 4}"/>
  </ParameterList>
  <ParameterList name="adaptivity">
    <Parameter name="refine" type="double" value="1e-4"/>
  </ParameterList>
  <ParameterList name="output">
    <Parameter name="cells" type="int" value="2000"/>
  </ParameterList>
</ParameterList>
