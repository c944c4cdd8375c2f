<?xml version='1.0' encoding='utf-8'?>
<!DOCTYPE LIGO_LW SYSTEM "http://ldas-sw.ligo.caltech.edu/doc/ligolwAPI/html/ligolw_dtd.txt">
<LIGO_LW>
	<Comment>Synthetic data.</Comment>
	<Table Name="segment_definer:table">
		<Column Name="segment_def_id" Type="int_8s"/>
		<Column Name="ifos" Type="lstring"/>
		<Column Name="name" Type="lstring"/>
		<Stream Name="segment_definer:table" Type="Local" Delimiter=",">
			0,"H1","SYNTHETIC_LIVE",
			1,"L1","SYNTHETIC_LIVE"
		</Stream>
	</Table>
	<Table Name="segment:table">
		<Column Name="segment_definer:segment_def_id" Type="int_8s"/>
		<Column Name="start_time" Type="int_4s"/>
		<Column Name="start_time_ns" Type="int_4s"/>
		<Column Name="end_time" Type="int_4s"/>
		<Column Name="end_time_ns" Type="int_4s"/>
		<Stream Name="segment:table" Type="Local" Delimiter=",">
			0,1200000000,0,1200004000,0,
			0,1200004600,0,1200009000,0,
			1,1200000200,0,1200009000,0
		</Stream>
	</Table>
</LIGO_LW>
