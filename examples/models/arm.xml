<mujoco model="arm">
  <compiler angle="radian" />
  <option timestep="0.002" integrator="implicitfast" />
  <worldbody>
    <body name="upper_arm" pos="0 0 1">
      <joint name="shoulder" axis="0 -1 0" />
      <geom type="capsule" fromto="0 0 0 0.4 0 0" size="0.03" mass="1" />
      <body name="forearm" pos="0.4 0 0">
        <joint name="elbow" axis="0 -1 0" />
        <geom type="capsule" fromto="0 0 0 0.3 0 0" size="0.025" mass="0.5" />
        <body name="hand" pos="0.3 0 0">
          <geom size="0.04" mass="0.2" />
        </body>
      </body>
    </body>
  </worldbody>
  <actuator>
    <position name="shoulder" joint="shoulder" kp="2000" kv="60" />
    <position name="elbow" joint="elbow" kp="1000" kv="20" />
  </actuator>
</mujoco>
