<?xml version="1.0" encoding="UTF-8"?>
<!-- The types that shared-mime-info does not have everywhere. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-trifill-scene">
    <comment>trifill scene</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.trifill"/>
  </mime-type>
  <mime-type type="model/obj">
    <comment>OBJ 3D model</comment>
    <sub-class-of type="text/plain"/>
    <!-- TGIF's drawings have the same ending, so the content decides. -->
    <magic priority="60">
      <match type="string" value="\nv " offset="0:2048"/>
      <match type="string" value="mtllib " offset="0:2048"/>
    </magic>
    <glob pattern="*.obj"/>
  </mime-type>
  <mime-type type="application/vnd.ply">
    <comment>PLY 3D model</comment>
    <glob pattern="*.ply"/>
  </mime-type>
  <mime-type type="application/vnd.fbx">
    <comment>FBX 3D model</comment>
    <glob pattern="*.fbx"/>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>COLLADA 3D model</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.dae"/>
  </mime-type>
  <mime-type type="application/vnd.off">
    <comment>OFF 3D model</comment>
    <glob pattern="*.off"/>
  </mime-type>
  <mime-type type="model/step">
    <comment>STEP CAD model</comment>
    <sub-class-of type="text/plain"/>
    <magic><match type="string" value="ISO-10303-21" offset="0"/></magic>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
  </mime-type>
  <mime-type type="model/iges">
    <comment>IGES CAD model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.iges"/>
    <glob pattern="*.igs"/>
  </mime-type>
  <mime-type type="application/vnd.las">
    <comment>LAS point cloud</comment>
    <magic><match type="string" value="LASF" offset="0"/></magic>
    <glob pattern="*.las"/>
  </mime-type>
  <mime-type type="application/x-pcd">
    <comment>PCD point cloud</comment>
    <magic><match type="string" value="# .PCD" offset="0"/></magic>
    <glob pattern="*.pcd"/>
  </mime-type>
  <mime-type type="application/x-xyz-points">
    <comment>XYZ, PTS or PTX point cloud</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.xyz"/>
    <glob pattern="*.pts"/>
    <glob pattern="*.ptx"/>
  </mime-type>
</mime-info>
