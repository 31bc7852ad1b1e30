<!-- One signalled crossing, with four arms of 250 m. -->
<nodes>
    <node id="centre" x="0" y="0" type="traffic_light"/>
    <node id="north" x="0" y="250"/>
    <node id="east" x="250" y="0"/>
    <node id="south" x="0" y="-250"/>
    <node id="west" x="-250" y="0"/>
</nodes>
