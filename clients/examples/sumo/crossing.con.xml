<!-- All traffic goes straight on. The lights are in this order: north, east, south, west. -->
<connections>
    <connection from="from-north" to="to-south"/>
    <connection from="from-east" to="to-west"/>
    <connection from="from-south" to="to-north"/>
    <connection from="from-west" to="to-east"/>
</connections>
