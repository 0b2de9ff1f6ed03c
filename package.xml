<?xml version="1.0" encoding="UTF-8"?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>TolChain</name>
  <description>Finds the contacts and dimension chains of an assembly, and the geometric tolerances that its parts need.</description>
  <version>0.1.0</version>
  <date>2026-12-20</date>
  <maintainer email="maintainers@tolchain.invalid">TolChain maintainers</maintainer>
  <license file="LICENSE">LGPL-2.1-or-later</license>
  <icon>resources/icons/TolChain.svg</icon>
  <freecadmin>0.20.0</freecadmin>
  <pythonmin>3.10</pythonmin>
  <depend type="python">numpy</depend>
  <depend type="python">scipy</depend>
  <depend type="python">networkx</depend>
  <depend type="python" optional="true">tomlkit</depend>
  <depend type="python" optional="true">matplotlib</depend>
  <depend type="python" optional="true">openpyxl</depend>
  <depend type="python" optional="true">threadpoolctl</depend>
  <depend type="python" optional="true">pycddlib</depend>
  <tag>tolerance</tag>
  <tag>assembly</tag>
  <content>
    <workbench>
      <classname>TolChainWorkbench</classname>
      <subdirectory>./</subdirectory>
    </workbench>
  </content>
</package>
