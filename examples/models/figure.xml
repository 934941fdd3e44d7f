<mujoco model="figure">
  <compiler angle="radian" />
  <option timestep="0.004" integrator="implicitfast" />
  <worldbody>
    <geom type="plane" size="2 2 0.1" />
    <body name="foot" pos="0 0 0.03">
      <freejoint />
      <geom type="box" size="0.16 0.1 0.03" mass="3" />
      <body name="leg" pos="0 0 0.05">
        <joint name="ankle" axis="0 1 0" />
        <geom type="capsule" fromto="0 0 0.05 0 0 0.8" size="0.05" mass="15" />
        <body name="trunk" pos="0 0 0.8">
          <joint name="hip" axis="0 1 0" />
          <geom type="capsule" fromto="0 0 0 0 0 0.6" size="0.09" mass="30" />
          <!-- A load in its arms, which pulls it towards its toes. -->
          <geom type="box" pos="0.4 0 0.3" size="0.1 0.1 0.1" mass="10" />
          <body name="head" pos="0 0 0.75">
            <geom size="0.1" mass="4" />
          </body>
        </body>
      </body>
    </body>
  </worldbody>
  <actuator>
    <position name="ankle" joint="ankle" kp="4000" kv="600" ctrlrange="-0.4 0.4" />
    <position name="hip" joint="hip" kp="3000" kv="200" ctrlrange="-0.6 0.6" />
  </actuator>
</mujoco>
