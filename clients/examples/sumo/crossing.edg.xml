<!-- One lane each way, at 50 km/h. -->
<edges>
    <edge id="from-north" from="north" to="centre" speed="13.9"/>
    <edge id="to-north" from="centre" to="north" speed="13.9"/>
    <edge id="from-east" from="east" to="centre" speed="13.9"/>
    <edge id="to-east" from="centre" to="east" speed="13.9"/>
    <edge id="from-south" from="south" to="centre" speed="13.9"/>
    <edge id="to-south" from="centre" to="south" speed="13.9"/>
    <edge id="from-west" from="west" to="centre" speed="13.9"/>
    <edge id="to-west" from="centre" to="west" speed="13.9"/>
</edges>
